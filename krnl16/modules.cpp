#include "krnl16/modules.h"

#include <set>

#include "dosx/dos/names.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16 {
namespace {

using Code = LoadFailure::Code;

constexpr uint32_t deepest_import = 64;
// The host keeps the file of each module.
constexpr size_t most_modules = 512;
constexpr size_t most_file_bytes = size_t{256} << 20;

LoadFailure out_of_memory(std::string_view path) {
  return {Code::no_memory, std::string(path) + ": not enough memory or selectors to load it"};
}

void collect_needed(const ModulePtr& module, std::set<Module*>& seen,
                    std::vector<ModulePtr>& order) {
  if (!seen.insert(module.get()).second) return;
  for (const ModulePtr& import : module->imports) collect_needed(import, seen, order);
  order.push_back(module);
}

}  // namespace

std::vector<ModulePtr> needed_by(const ModulePtr& module) {
  std::set<Module*> seen;
  std::vector<ModulePtr> order;
  collect_needed(module, seen, order);
  return order;
}

// Libraries may import each other.
Modules::~Modules() {
  for (const auto& [handle, module] : modules_) module->imports.clear();
}

ModulePtr Modules::find(Handle handle) const {
  const Block* block = kernel_.heap.find(handle);
  if (block == nullptr) return nullptr;
  if (const Task* task = kernel_.tasks.find(block->owner)) return task->module;
  const auto found = modules_.find(block->owner);
  return found != modules_.end() ? found->second : nullptr;
}

ModulePtr Modules::find(std::string_view name) {
  const std::string file = dos::upper_case(dos::file_name(name));
  for (const auto& [handle, module] : modules_) {
    if (!module->is_library() && !module->file.is_for_windows()) continue;
    if (module->name == file || dos::file_name(module->path) == file) return module;
  }
  const Builtin* builtin = kernel_.builtins.find(file.substr(0, file.find('.')));
  return builtin != nullptr && !builtin->yields_to_file ? builtin_module(*builtin) : nullptr;
}

// Programs look at the header behind a module handle.
ModulePtr Modules::add(Module module) {
  size_t file_bytes = module.file.size();
  for (const auto& [handle, each] : modules_) file_bytes += each->file.size();
  if (modules_.size() == most_modules || file_bytes > most_file_bytes) return nullptr;
  Block* block = kernel_.heap.allocate({.size = sizeof(ne::Header), .is_kernels = true});
  if (block == nullptr) return nullptr;
  block->owner = module.handle = block->handle();
  module.file.header.signature = ne::signature;
  kernel_.machine.memory.write(block->base, module.file.header);
  return modules_[block->handle()] = std::make_shared<Module>(std::move(module));
}

ModulePtr Modules::builtin_module(const Builtin& builtin) {
  for (const auto& [handle, module] : modules_) {
    if (module->builtin == &builtin) return module;
  }
  Module module{.name = builtin.name, .builtin = &builtin, .usage = 1, .is_initialized = true};
  module.path = kernel_.search.system_folder();
  module.path += (module.path.ends_with('\\') ? "" : "\\") + builtin.name + ".EXE";
  module.file.header = {.flags = ne::Header::library, .windows_version = windows_version};
  return add(std::move(module));
}

LoadResult<ModulePtr> Modules::load_import(const std::string& name, const Module& importer,
                                           uint32_t depth) {
  if (ModulePtr loaded = find(name)) return loaded;
  if (const auto file = kernel_.search.find_library(name, importer.path)) return load(*file, depth);
  if (const Builtin* builtin = kernel_.builtins.find(name)) {
    if (ModulePtr module = builtin_module(*builtin)) return module;
    return out_of_memory(importer.path);
  }
  return LoadFailure{Code::not_found,
                     importer.path + " needs " + name + ".DLL, which is not found"};
}

LoadResult<ModulePtr> Modules::load(const SearchPath::Found& file, uint32_t depth) {
  const auto refuse = [&](Code code, const std::string& reason) {
    return LoadFailure{code, file.dos_path + ": " + reason};
  };
  auto parsed = NeFile::read(file.host_path);
  if (!parsed) return refuse(Code::damaged, parsed.error());
  if (parsed->is_for_windows() && (parsed->header.flags & ne::Header::self_loading) != 0) {
    return refuse(Code::damaged, "it loads itself, which needs real Windows (see --windows)");
  }
  if (depth > deepest_import) return refuse(Code::bad_library, "libraries nest too deeply");
  // Each OS/2 process has all its segments to itself.
  if (parsed->is_for_windows() || parsed->is_library()) {
    ModulePtr loaded = find(parsed->name);
    if (loaded && loaded->name == parsed->name && loaded->is_library() == parsed->is_library()) {
      return loaded;
    }
  }
  std::string name = parsed->name;
  const ModulePtr module =
      add({.name = std::move(name), .path = file.dos_path, .file = std::move(*parsed)});
  if (!module || !kernel_.linker.place_segments(*module)) return out_of_memory(file.dos_path);
  for (const std::string& needed : module->file.modules) {
    auto import = load_import(needed, *module, depth + 1);
    if (!import) return import;
    module->imports.push_back(*import);
  }
  if (!kernel_.linker.preload_segments(*module)) return out_of_memory(file.dos_path);
  return module;
}

void Modules::count(const ModulePtr& module, int change) {
  for (const ModulePtr& each : needed_by(module)) {
    if (change < 0 && each->usage <= (each->builtin != nullptr ? 1 : 0)) continue;
    each->usage += static_cast<uint32_t>(change);
    const abi::Bytes header = kernel_.at({0, selector_of(each->handle)});
    abi::is_faultless(
        [&] { (header + offsetof(ne::Header, linker_version)).store(low_word(each->usage)); });
  }
}

LoadResult<ModulePtr> Modules::acquire(const SearchPath::Found& file) {
  auto module = load(file, 0);
  if (module) {
    count(*module, 1);
  } else {
    unload_unused();
  }
  return module;
}

LoadResult<ModulePtr> Modules::load_library(const std::string& name) {
  const std::string_view file = dos::file_name(name);
  const std::string_view stem = file.substr(0, file.find('.'));
  ModulePtr module = find(stem);
  if (!module) module = find(file);
  if (module) {
    count(module, 1);
  } else if (const auto found =
                 kernel_.search.find(dos::extension(name).empty() ? name + ".DLL" : name,
                                     kernel_.tasks.current().module->path)) {
    auto loaded = acquire(*found);
    if (!loaded) return loaded;
    module = *loaded;
  } else {
    const Builtin* builtin = kernel_.builtins.find(dos::upper_case(stem));
    if (builtin != nullptr && !builtin->exports.empty()) module = builtin_module(*builtin);
    if (!module) return LoadFailure{Code::not_found, name + ": not found"};
    count(module, 1);
  }
  if (const auto initialized = initialize(module); !initialized) {
    release(module);
    return initialized.error();
  }
  return module;
}

LoadResult<void> Modules::initialize(const ModulePtr& module) {
  for (const ModulePtr& each : needed_by(module)) {
    if (!each->is_library() || std::exchange(each->is_initialized, true)) continue;
    const ne::Header& header = each->file.header;
    if (header.entry.segment == 0) continue;
    const uint16_t data = header.automatic_data != 0 ? selector_of(each->instance()).value : 0;
    abi::Registers start{.cx = header.heap_size, .di = word_of(each->instance()), .ds = data};
    if (!each->file.is_for_windows()) {
      start.ax = start.di = word_of(each->handle);
      start.si = header.heap_size;
    }
    if (kernel_.bridge.call(each->address_of(header.entry), start).ax == 0) {
      each->is_initialized = false;
      return LoadFailure{Code::bad_library, each->path + ": its start-up code failed"};
    }
  }
  return {};
}

void Modules::release(const ModulePtr& module) {
  const std::vector<ModulePtr> order = needed_by(module);
  for (auto each = order.rbegin(); each != order.rend(); ++each) {
    Module& library = **each;
    if (library.builtin != nullptr || library.usage != 1 || !library.file.is_for_windows())
      continue;
    if (!std::exchange(library.is_initialized, false)) continue;
    if (const auto exit_procedure = kernel_.linker.find_export(library, {.name = "WEP"})) {
      kernel_.bridge.call_back(*exit_procedure, {kernel_.tasks.is_quitting()});
    }
  }
  count(module, -1);
  unload_unused();
}

void Modules::unload_unused() {
  std::erase_if(modules_, [&](const auto& entry) {
    Module& module = *entry.second;
    if (module.usage != 0) return false;
    kernel_.heap.free_owned_by(module.handle);
    module.imports.clear();
    module.is_initialized = false;
    module.handle = Handle::none;
    return true;
  });
  kernel_.drop_dead_handlers();
}

}  // namespace dosx::krnl16
