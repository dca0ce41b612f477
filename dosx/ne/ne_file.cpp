#include "dosx/ne/ne_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <set>

#include "dosx/dos/names.h"

namespace dosx::ne {
namespace {

constexpr uint32_t whole_segment = 0x10000;
constexpr uint16_t largest_shift = 15;
constexpr uint16_t most_imported_modules = 512;

struct Damage {
  std::string cause;
};

uint32_t size_or_whole(uint16_t size) { return size == 0 ? whole_segment : size; }

std::optional<uint32_t> width_of(Relocation::Source source) {
  using enum Relocation::Source;
  switch (source) {
    case low_byte: return 1;
    case selector:
    case offset: return 2;
    case far_pointer:
    case offset_32: return 4;
    case far_pointer_48: return 6;
    default: return std::nullopt;
  }
}

// `visited` spans the segment, so all its chains together are no longer than it is.
std::vector<uint16_t> sites_of(const Relocation& relocation, std::string_view bytes,
                               std::vector<bool>& visited) {
  const std::optional<uint32_t> width = width_of(relocation.source());
  if (!width) throw Damage{fmt::format("relocation kind {} is unknown", relocation.source_bits)};
  std::vector<uint16_t> sites;
  for (uint16_t site = relocation.site;;) {
    if (site + *width > bytes.size()) throw Damage{"a relocation lies outside its segment"};
    sites.push_back(site);
    if (relocation.is_additive() || *width < sizeof(site)) return sites;
    if (visited[site]) throw Damage{"a chain of relocations loops"};
    visited[site] = true;
    const uint16_t link = site;
    std::memcpy(&site, &bytes[link], sizeof(site));
    // Borland's linker ends some chains with a link to themselves.
    if (site == Relocation::end_of_chain || site == link) return sites;
  }
}

}  // namespace

std::string_view NeFile::slice(uint64_t start, uint64_t size, std::string_view what) const {
  if (start + size > bytes_.size()) throw Damage{fmt::format("the file ends within {}", what)};
  return std::string_view(bytes_).substr(start, size);
}

template <typename T>
T NeFile::at(uint64_t start, std::string_view what) const {
  T value;
  std::memcpy(&value, slice(start, sizeof(T), what).data(), sizeof(T));
  return value;
}

std::string NeFile::counted_name(uint64_t start, std::string_view what) const {
  return dos::upper_case(slice(start + 1, at<uint8_t>(start, what), what));
}

platform::Result<NeFile, std::string> NeFile::parse(std::string bytes) {
  NeFile file;
  file.bytes_ = std::move(bytes);
  try {
    const auto stub = file.at<DosHeader>(0, "the header");
    file.start_ = stub.new_header;
    if (stub.signature != dos_signature || uint64_t{file.start_} + 2 > file.bytes_.size() ||
        file.at<uint16_t>(file.start_, "the header") != signature) {
      return std::string("not an NE file");
    }
    file.read_tables();
  } catch (const Damage& damage) {
    return "a damaged NE file: " + damage.cause;
  }
  return file;
}

platform::Result<NeFile, std::string> NeFile::read(const std::filesystem::path& path) {
  // What an installer carries beyond this, it reads by itself.
  constexpr uintmax_t largest_image = uintmax_t{64} << 20;
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(path, error);
  std::string bytes(error ? 0 : std::min(size, largest_image), '\0');
  std::ifstream file(path, std::ios::binary);
  if (error || !file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
    return std::string("not a file that can be read");
  }
  return parse(std::move(bytes));
}

void NeFile::read_tables() {
  header = at<Header>(start_, "the header");
  if (header.sector_shift == 0) header.sector_shift = 9;
  if (header.sector_shift > largest_shift) throw Damage{"its sectors are too large"};
  if (header.segment_count >= Relocation::by_entry) throw Damage{"it has too many segments"};
  if (header.module_count > most_imported_modules) throw Damage{"it imports too many modules"};
  for (uint64_t i = 0; i < header.segment_count; ++i) {
    segments.push_back(
        at<Segment>(start_ + header.segment_table + i * sizeof(Segment), "the segment table"));
  }
  for (uint64_t i = 0; i < header.module_count; ++i) {
    const auto place = at<uint16_t>(start_ + header.module_table + 2 * i, "the module table");
    modules.push_back(counted_name(start_ + header.imported_names + place, "the imported names"));
  }
  if (header.automatic_data > segments.size()) throw Damage{"its data segment does not exist"};
  if (header.entry.segment != 0 || !is_library()) check_place(header.entry, "the entry point");
  if (!is_library()) check_place({0, header.stack.segment}, "the stack");
  read_entries();
  name = counted_name(start_ + header.resident_names, "the name table");
  read_names(start_ + header.resident_names, start_ + whole_segment);
  read_names(header.nonresident_names,
             uint64_t{header.nonresident_names} + header.nonresident_size);
  if (is_for_windows() && header.resource_table != header.resident_names) read_resources();
  size_t relocations = 0;
  for (uint16_t number = 1; number <= header.segment_count; ++number) {
    const std::vector<Fixup> fixups = contents(number).fixups;
    for (const Fixup& fixup : fixups) check_target(fixup.relocation);
    // One table for every segment would make a small file cost as much as a huge one.
    relocations += fixups.size();
    if (relocations * sizeof(Relocation) > bytes_.size()) {
      throw Damage{"its segments share their relocations"};
    }
  }
}

void NeFile::check_place(Place place, std::string_view what) const {
  if (place.segment == 0 || place.segment > segments.size()) {
    throw Damage{fmt::format("{} lies in segment {}, which does not exist", what, place.segment)};
  }
}

void NeFile::check_target(const Relocation& relocation) const {
  if (relocation.target() != Relocation::Target::internal) {
    if (relocation.holder == 0 || relocation.holder > modules.size()) {
      throw Damage{"a relocation names a module that is not imported"};
    }
    import_of(relocation);
  } else if (low_byte(relocation.holder) != Relocation::by_entry) {
    check_place({0, low_byte(relocation.holder)}, "the target of a relocation");
  } else if (!entries.contains(relocation.item)) {
    throw Damage{fmt::format("a relocation names entry {}, which does not exist", relocation.item)};
  }
}

void NeFile::read_entries() {
  constexpr std::string_view what = "the entry table";
  constexpr uint8_t movable = 0xFF;
  uint64_t next = start_ + header.entry_table;
  const uint64_t end = next + header.entry_table_size;
  const auto byte = [&] { return at<uint8_t>(next++, what); };
  for (uint32_t ordinal = 1; next < end;) {
    const uint8_t count = byte();
    if (count == 0) break;
    const uint8_t bundle = byte();
    for (uint8_t i = 0; i < count && bundle != 0; ++i) {
      Entry entry{{0, bundle}, byte()};
      if (bundle == movable) {
        next += 2;  // INT 3Fh, for real mode.
        entry.place.segment = byte();
      }
      entry.place.offset = at<uint16_t>(next, what);
      next += 2;
      if (entry.place.segment != Entry::constant) check_place(entry.place, "an exported entry");
      entries[low_word(ordinal + i)] = entry;
    }
    ordinal += count;
  }
}

// The first name of each table is the module's own.
void NeFile::read_names(uint64_t start, uint64_t end) {
  constexpr std::string_view what = "the name table";
  for (uint64_t next = start; next < end;) {
    std::string text = counted_name(next, what);
    if (text.empty()) break;
    const bool is_first = next == start;
    next += text.size() + 3;
    if (!is_first) ordinals.emplace(std::move(text), at<uint16_t>(next - 2, what));
  }
}

void NeFile::read_resources() {
  constexpr std::string_view what = "the resource table";
  const uint64_t table = start_ + header.resource_table;
  const auto spelled = [&](uint16_t id) {
    return (id & numbered_resource) != 0 ? fmt::format("#{}", id & ~ne::numbered_resource)
                                         : counted_name(table + id, what);
  };
  resource_shift = at<uint16_t>(table, what);
  if (resource_shift > largest_shift) throw Damage{"the sectors of its resources are too large"};
  for (uint64_t next = table + 2; at<uint16_t>(next, what) != 0;) {
    const auto type = at<ResourceType>(next, what);
    next += sizeof(type);
    if (next + type.count * sizeof(ResourceEntry) - start_ >= whole_segment) {
      throw Damage{"the resource table has no end"};
    }
    for (uint16_t i = 0; i < type.count; ++i, next += sizeof(ResourceEntry)) {
      const auto entry = at<ResourceEntry>(next, what);
      const uint32_t start = uint32_t{entry.start} << resource_shift;
      const uint32_t size = uint32_t{entry.length} << resource_shift;
      slice(start, size - std::min(size, 1U << resource_shift), "a resource");
      resources.push_back({static_cast<uint16_t>(next - start_), spelled(type.type),
                           spelled(entry.name), entry.flags, start, size});
    }
  }
}

// Linkers older than Windows 3.0 name no system.
bool NeFile::is_for_windows() const {
  if (header.system != System::unknown) return header.system != System::os2;
  return std::ranges::find(modules, "KERNEL") != modules.end();
}

uint32_t NeFile::segment_size(uint16_t number) const {
  const Segment& segment = segments[number - 1];
  // Beside a stack or a heap, a data segment of no size is an empty one.
  if (number == header.automatic_data && segment.sector == 0 && segment.memory_size == 0 &&
      header.stack_size + header.heap_size != 0) {
    return 0;
  }
  const bool is_plain = segment.sector != 0 && !segment.has(Segment::iterated);
  return std::max(size_or_whole(segment.memory_size),
                  is_plain ? size_or_whole(segment.file_size) : 0);
}

NeFile::Contents NeFile::contents(uint16_t number) const {
  const Segment& segment = segments[number - 1];
  const std::string what = fmt::format("segment {}", number);
  const uint32_t size = segment_size(number);
  Contents contents;
  if (segment.sector == 0) return contents;
  uint64_t next = uint64_t{segment.sector} << header.sector_shift;
  const std::string_view stored = slice(next, size_or_whole(segment.file_size), what);
  const uint64_t end = next + stored.size();
  if (!segment.has(Segment::iterated)) contents.bytes = stored;
  while (segment.has(Segment::iterated) && next + sizeof(Iteration) <= end) {
    const auto iteration = at<Iteration>(next, what);
    const std::string_view pattern = slice(next + sizeof(iteration), iteration.size, what);
    next += sizeof(iteration) + pattern.size();
    if (contents.bytes.size() + iteration.count * pattern.size() > size) {
      throw Damage{what + " repeats more data than it has room for"};
    }
    for (uint16_t i = 0; i < iteration.count && !pattern.empty(); ++i) contents.bytes += pattern;
  }
  contents.bytes.resize(size);
  if (!segment.has(Segment::relocated)) return contents;

  std::vector<bool> visited(size);
  const auto count = at<uint16_t>(end, what);
  for (uint64_t i = 0; i < count; ++i) {
    const auto relocation = at<Relocation>(end + 2 + i * sizeof(Relocation), what);
    // These turn x87 instructions into calls of an emulator. With a coprocessor, they stay.
    if (relocation.target() == Relocation::Target::floating_point) continue;
    contents.fixups.push_back({relocation, sites_of(relocation, contents.bytes, visited)});
  }
  return contents;
}

Import NeFile::import_of(const Relocation& relocation) const {
  const uint16_t module = relocation.holder - 1;
  if (relocation.target() == Relocation::Target::ordinal) return {module, relocation.item};
  return {module, 0,
          counted_name(start_ + header.imported_names + relocation.item, "the imported names")};
}

std::vector<Import> NeFile::imports() const {
  std::set<Import> all;
  for (uint16_t number = 1; number <= header.segment_count; ++number) {
    for (const Fixup& fixup : contents(number).fixups) {
      if (fixup.relocation.target() == Relocation::Target::internal) continue;
      all.insert(import_of(fixup.relocation));
    }
  }
  return {all.begin(), all.end()};
}

std::string_view NeFile::data_of(const Resource& resource) const {
  return std::string_view(bytes_).substr(resource.start, resource.size);
}

}  // namespace dosx::ne
