#pragma once

#include <memory>

#include "dosx/ne/ne_file.h"
#include "krnl16/builtins.h"
#include "krnl16/global_heap.h"
#include "krnl16/search_path.h"

namespace dosx::krnl16 {

using ne::Import;
using ne::NeFile;

struct LoadFailure {
  // As LoadModule returns them.
  enum class Code : uint16_t {
    not_found = 2,
    path_not_found = 3,
    is_library = 5,
    no_memory = 8,
    damaged = 11,
    other_system = 12,
    single_instance = 16,
    bad_library = 20,
  };
  Code code;
  std::string message;
};

template <typename T>
using LoadResult = platform::Result<T, LoadFailure>;

struct Module {
  struct LoadedResource {
    Handle block{};
    uint16_t uses = 0;
  };

  std::string name;
  std::string path;
  Handle handle{};
  const Builtin* builtin = nullptr;  // Then `file` is empty.
  NeFile file;
  std::vector<Selector> segments;  // The automatic one is that of the latest instance.
  std::vector<Handle> instances;   // Oldest first.
  std::vector<std::shared_ptr<Module>> imports;
  std::map<uint16_t, LoadedResource> resources;
  uint32_t usage = 0;
  bool is_initialized = false;

  bool is_library() const { return builtin != nullptr || file.is_library(); }
  Handle instance() const { return instances.empty() ? handle : instances.back(); }
  abi::Far address_of(ne::Place place) const { return {place.offset, segments[place.segment - 1]}; }
};

// Shared, because guest code may unload a module while the kernel is calling it.
using ModulePtr = std::shared_ptr<Module>;

// A module and all that it needs, each after its imports.
std::vector<ModulePtr> needed_by(const ModulePtr& module);

// The modules in memory. Each use of one counts for it and for all that it needs.
class Modules {
 public:
  explicit Modules(Kernel& kernel) : kernel_(kernel) {}
  ~Modules();

  // By a module or an instance handle, or by any block that it or one of its tasks owns.
  ModulePtr find(Handle handle) const;
  // By its own name, or its file's. An OS/2 program is not found.
  ModulePtr find(std::string_view name);

  // Loads a file and what it imports, or finds it loaded, and counts one use. No guest code runs.
  LoadResult<ModulePtr> acquire(const SearchPath::Found& file);
  // The same for a name that LoadLibrary might get, with the start-up code of libraries run.
  LoadResult<ModulePtr> load_library(const std::string& name);
  // Runs the start-up code of the libraries that have not had it.
  LoadResult<void> initialize(const ModulePtr& module);
  // Unloads what falls out of use, after its WEP.
  void release(const ModulePtr& module);

 private:
  ModulePtr add(Module module);
  ModulePtr builtin_module(const Builtin& builtin);
  LoadResult<ModulePtr> load(const SearchPath::Found& file, uint32_t depth);
  LoadResult<ModulePtr> load_import(const std::string& name, const Module& importer,
                                    uint32_t depth);
  void count(const ModulePtr& module, int change);
  void unload_unused();

  Kernel& kernel_;
  std::map<Handle, ModulePtr> modules_;
};

}  // namespace dosx::krnl16
