#include "krnl16/linker.h"

#include <fmt/core.h>

#include <cstring>

#include "dosx/dos/names.h"
#include "krnl16/ansi.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16 {
namespace {

// Each takes room in the ROM.
constexpr size_t most_missing_entries = 2000;

Block segment_model(const Module& module, uint16_t number) {
  const ne::Segment& segment = module.file.segments[number - 1];
  const bool is_code = !segment.has(ne::Segment::data);
  // Windows makes no segment read-only, and its programs write to those that say they are.
  const bool is_read_only = segment.has(ne::Segment::read_only) && !module.file.is_for_windows();
  return {.owner = module.handle,
          .use = is_code        ? Block::Use::code
                 : is_read_only ? Block::Use::read_only
                                : Block::Use::data,
          .movable = module.file.is_for_windows() &&
                     (segment.has(ne::Segment::movable) || !module.is_library()),
          .discardable = is_code && segment.has(ne::Segment::discardable),
          .is_kernels = true,
          .segment_number = number};
}

uint32_t size_in_memory(const NeFile& file, uint16_t number) {
  const ne::Header& header = file.header;
  uint32_t size = file.segment_size(number);
  if (number == header.stack.segment && header.stack.offset == 0) size += header.stack_size;
  if (number == header.automatic_data) size += header.heap_size;
  return std::clamp(file.is_for_windows() ? granules(size) : size, 1U, abi::segment_span);
}

// An exported function begins by copying DS to AX and back. A library's must load its own data
// segment instead, and a program's must take the one that MakeProcInstance leaves in AX.
void patch_prologs(const Module& module, uint16_t number, std::string& bytes) {
  constexpr std::string_view push_pop = "\x1E\x58\x90";
  constexpr std::string_view move = "\x8C\xD8\x90";
  const ne::Header& header = module.file.header;
  if (!module.file.is_for_windows() || header.automatic_data == 0) return;
  const uint16_t data = module.segments[header.automatic_data - 1].value;
  for (const auto& [ordinal, entry] : module.file.entries) {
    if (entry.place.segment != number || entry.place.offset >= bytes.size()) continue;
    const std::string prolog = bytes.substr(entry.place.offset, move.size());
    if (prolog != push_pop && prolog != move) continue;
    std::string patch(move);
    if (module.is_library() && (entry.flags & NeFile::Entry::shared_data) != 0) {
      patch = {'\xB8', static_cast<char>(low_byte(data)), static_cast<char>(high_byte(data))};
    } else if (!module.is_library() && (entry.flags & NeFile::Entry::exported) != 0) {
      patch = "\x90\x90\x90";
    }
    bytes.replace(entry.place.offset, patch.size(), patch);
  }
}

template <typename T>
void patch_field(std::string& bytes, size_t at, T value, bool adds) {
  T old{};
  if (adds) std::memcpy(&old, &bytes[at], sizeof(T));
  value += old;
  std::memcpy(&bytes[at], &value, sizeof(T));
}

abi::Far constant_address(uint16_t value) { return {value, {value}}; }

}  // namespace

Import import_named(const abi::Text& name) {
  if (const std::optional<uint16_t> ordinal = number_in(name)) return {.ordinal = *ordinal};
  return {.name = dos::upper_case(name.text())};
}

std::string describe_import(std::string_view module, const Builtin* builtin, const Import& import) {
  uint16_t ordinal = import.ordinal;
  std::string name = import.name;
  if (builtin != nullptr && !name.empty()) ordinal = builtin->ordinal_of(name);
  if (builtin != nullptr && ordinal != 0) name = builtin->name_of(ordinal);
  const std::string quoted = pc::quoted(
      ordinal == 0 ? fmt::format("{}.{}", module, name)
                   : fmt::format("{}.{}{}{}", module, ordinal, name.empty() ? "" : " ", name));
  return quoted.substr(1, quoted.size() - 2);
}

bool Linker::place_segments(Module& module) {
  const auto count = static_cast<uint16_t>(module.file.segments.size());
  const Selector first = kernel_.selectors.allocate(count);
  if (first.is_null()) return count == 0;
  for (uint16_t number = 1; number <= count; ++number) {
    Block model = segment_model(module, number);
    model.selector = Selectors::nth(first, number - 1U);
    module.segments.push_back(model.selector);
    const Block* block = kernel_.heap.allocate(model);
    if (number == module.file.header.automatic_data) module.instances.push_back(block->handle());
  }
  return true;
}

bool Linker::preload_segments(Module& module) {
  for (uint16_t number = 1; number <= module.file.header.segment_count; ++number) {
    const ne::Segment& segment = module.file.segments[number - 1];
    // Fixed code may be an interrupt handler's.
    const bool waits = segment.has(ne::Segment::movable) && !segment.has(ne::Segment::preload) &&
                       !segment.has(ne::Segment::data);
    if (!waits && !fill(module, number)) return false;
  }
  return true;
}

bool Linker::load_on_demand(Selector selector) {
  const Block* block = kernel_.heap.find(selector);
  if (block == nullptr || block->segment_number == 0 || !block->is_discarded()) return false;
  const ModulePtr module = kernel_.modules.find(block->handle());
  return module && block->segment_number <= module->segments.size() &&
         module->segments[block->segment_number - 1] == block->selector &&
         fill(*module, block->segment_number);
}

bool Linker::fill(Module& module, uint16_t number) {
  Block* block = kernel_.heap.find(module.segments[number - 1]);
  if (block == nullptr || !kernel_.heap.resize(*block, size_in_memory(module.file, number))) {
    return false;
  }
  kernel_.heap.touch(*block);
  NeFile::Contents contents = module.file.contents(number);
  for (const NeFile::Fixup& fixup : contents.fixups) relocate(module, fixup, contents.bytes);
  patch_prologs(module, number, contents.bytes);
  contents.bytes.resize(block->size);
  kernel_.machine.memory.write_bytes(
      block->base, {reinterpret_cast<const uint8_t*>(contents.bytes.data()), block->size});
  return true;
}

void Linker::relocate(const Module& module, const NeFile::Fixup& fixup, std::string& bytes) {
  using Source = ne::Relocation::Source;
  const abi::Far target = target_of(module, fixup.relocation);
  const bool adds = fixup.relocation.is_additive();
  const Source source = fixup.relocation.source();
  for (size_t site : fixup.sites) {
    if (source == Source::low_byte) {
      patch_field(bytes, site, low_byte(target.offset), adds);
    } else if (source == Source::offset || source == Source::far_pointer) {
      patch_field(bytes, site, target.offset, adds);
      site += sizeof(uint16_t);
    } else if (source != Source::selector) {
      patch_field(bytes, site, uint32_t{target.offset}, adds);
      site += sizeof(uint32_t);
    }
    if (source == Source::selector || source == Source::far_pointer ||
        source == Source::far_pointer_48) {
      patch_field(bytes, site, target.selector.value, false);
    }
  }
}

abi::Far Linker::target_of(const Module& module, const ne::Relocation& relocation) {
  if (relocation.target() == ne::Relocation::Target::internal) {
    if (low_byte(relocation.holder) != ne::Relocation::by_entry) {
      return module.address_of({relocation.item, low_byte(relocation.holder)});
    }
    return find_export(module, {.ordinal = relocation.item}).value_or(abi::Far{});
  }
  const Import import = module.file.import_of(relocation);
  const Module& exporter = *module.imports.at(import.module);
  const std::optional<abi::Far> found = find_export(exporter, import);
  return found ? *found : missing_entry(exporter, import);
}

std::optional<abi::Far> Linker::find_export(const Module& module, const Import& wanted) {
  uint16_t ordinal = wanted.ordinal;
  if (const Builtin* builtin = module.builtin) {
    if (!wanted.name.empty()) ordinal = builtin->ordinal_of(wanted.name);
    const auto found = builtin->exports.find(ordinal);
    if (found == builtin->exports.end()) return std::nullopt;
    return entry_of(*builtin, found->second);
  }
  if (const auto named = module.file.ordinals.find(wanted.name);
      named != module.file.ordinals.end()) {
    ordinal = named->second;
  }
  const auto found = module.file.entries.find(ordinal);
  if (found == module.file.entries.end()) return std::nullopt;
  const ne::Place place = found->second.place;
  return place.segment == NeFile::Entry::constant ? constant_address(place.offset)
                                                  : module.address_of(place);
}

abi::Far Linker::entry_of(const Builtin& module, const Export& function) {
  if (function.constant != nullptr) return constant_address(function.constant(kernel_));
  abi::Far& entry = entries_[&function];
  if (!entry.is_null()) return entry;
  return entry = kernel_.add_entry(
             [this, &module, &function] {
               abi::Frame frame(kernel_.machine, module.name, function.prototype);
               function.call(kernel_, frame);
             },
             function.prototype.popped());
}

// Nobody knows how many arguments it has, so the caller cannot go on.
abi::Far Linker::missing_entry(const Module& module, const Import& wanted) {
  std::string complaint = "a function that dosx lacks";
  if (missing_.size() < most_missing_entries) {
    complaint = describe_import(module.name, module.builtin, wanted) +
                (module.builtin != nullptr ? ", which dosx lacks" : ", which that library lacks");
    if (module.builtin != nullptr && module.builtin->needs_desktop) {
      complaint += "; a program with windows runs under a real Windows 3.1, with --windows";
    }
  }
  abi::Far& entry = missing_[complaint];
  if (!entry.is_null()) return entry;
  return entry =
             kernel_.add_entry([this, complaint] { kernel_.tasks.fail("called " + complaint); });
}

bool Linker::add_instance(Module& module) {
  const uint16_t number = module.file.header.automatic_data;
  const Block* block = kernel_.heap.allocate(segment_model(module, number));
  if (block == nullptr) return false;
  module.instances.push_back(block->handle());
  module.segments[number - 1] = block->selector;
  if (fill(module, number)) return true;
  remove_instance(module, module.instance());
  return false;
}

// The last one goes with the module.
void Linker::remove_instance(Module& module, Handle instance) {
  if (module.instances.size() < 2 || std::erase(module.instances, instance) == 0) return;
  if (Block* block = kernel_.heap.find(instance)) kernel_.heap.free(*block);
  module.segments[module.file.header.automatic_data - 1] = selector_of(module.instance());
}

}  // namespace dosx::krnl16
