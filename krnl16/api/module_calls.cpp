#include "dosx/dos/names.h"
#include "dosx/platform/code_page.h"
#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"
#include "krnl16/sides.h"

namespace dosx::krnl16::api {
namespace {

#pragma pack(push, 1)

struct InstanceThunk {
  uint8_t move_to_ax = 0xB8;
  Selector data;
  uint8_t jump_far = 0xEA;
  abi::Far target;
};
static_assert(sizeof(InstanceThunk) == 8);

struct LoadParameters {
  Selector environment;
  abi::Far tail;  // Counted, as in a PSP.
  abi::Far show;  // The word 2, then the value.
};

#pragma pack(pop)

// The code that MakeProcInstance hands out, all in one segment.
class InstanceThunks {
 public:
  explicit InstanceThunks(Kernel& kernel) : kernel_(kernel) {
    kernel.tasks.observe_end(
        [this](Task& task) { std::ranges::replace(owners_, task.serial, 0U); });
  }

  abi::Far make(abi::Far target, Selector data) {
    const auto slot = static_cast<uint32_t>(std::ranges::find(owners_, 0U) - owners_.begin());
    const uint32_t offset = slot * uint32_t{sizeof(InstanceThunk)};
    Block* block = kernel_.heap.find(segment_);
    if (block == nullptr)
      block = kernel_.heap.allocate({.use = Block::Use::code, .is_kernels = true});
    if (block == nullptr || offset == abi::segment_span) return {};
    if (offset >= block->size && !kernel_.heap.resize(*block, offset + page_size)) return {};
    segment_ = block->selector;
    owners_.resize(std::max<size_t>(owners_.size(), slot + 1));
    owners_[slot] = kernel_.tasks.current().serial;
    kernel_.machine.memory.write(block->base + offset,
                                 InstanceThunk{.data = data, .target = target});
    return {low_word(offset), segment_};
  }

  void free(abi::Far thunk) {
    const size_t slot = thunk.offset / sizeof(InstanceThunk);
    if (thunk.selector == segment_ && slot < owners_.size()) owners_[slot] = 0;
  }

  abi::Far target_of(abi::Far address) const {
    if (address.selector != segment_ || address.is_null()) return address;
    return kernel_.at(address).load<InstanceThunk>().target;
  }

 private:
  Kernel& kernel_;
  Selector segment_;
  std::vector<uint32_t> owners_;
};

ModulePtr module_or_own(Kernel& kernel, Handle handle) {
  return handle == Handle::none ? kernel.tasks.current().module : kernel.modules.find(handle);
}

uint16_t error_number(const LoadFailure& failure) { return static_cast<uint16_t>(failure.code); }

uint16_t start_program(Kernel& kernel, const SearchPath::Found& program, Command command);

uint16_t start_pif(Kernel& kernel, const std::string& path, Command command) {
  dos::Kernel& dos = kernel.host.dos;
  const auto pif = dos.read_pif(platform::cp437_to_utf8(path));
  if (!pif) {
    kernel.machine.log.notice(pif.error().message);
    const bool is_missing = pif.error().kind == dos::StartFailure::Kind::not_found;
    return error_number({is_missing ? LoadFailure::Code::not_found : LoadFailure::Code::damaged});
  }
  const auto spelled = [](const std::string& text) {
    return platform::utf8_to_cp437(text).value_or("");
  };
  if (command.tail.find_first_not_of(' ') == std::string::npos) {
    command.tail = spelled(dos::joined(dos::Tail{pif->arguments}));
  }
  const std::string before = dos.current_directory();
  static_cast<void>(dos.change_directory(pif->folder));
  const uint16_t result =
      start_program(kernel, {spelled(pif->program), dos.host_path(pif->program).value_or("")},
                    std::move(command));
  static_cast<void>(dos.change_directory(before));
  return result;
}

uint16_t start_program(Kernel& kernel, const SearchPath::Found& program, Command command) {
  // Any instance handle is greater.
  constexpr uint16_t success = 33;
  const std::string kind = dos::upper_case(dos::extension(program.dos_path));
  if (kind == ".PIF") return start_pif(kernel, program.dos_path, std::move(command));
  const Sides sides = sides_of(program.host_path);
  if (sides.segmented == Side::windows) {
    const auto task = kernel.tasks.start(program, command);
    if (!task) return error_number(task.error());
    const Handle instance = (*task)->instance;
    kernel.tasks.yield((*task)->handle);
    return word_of(instance);
  }
  if (sides.preferred == Side::os2) return error_number({LoadFailure::Code::other_system});
  std::string path = program.dos_path;
  if (kind == ".BAT") {
    command.tail = " /C " + path + command.tail;
    path = command.environment.get("COMSPEC").value_or("");
  } else if (kind != ".EXE" && kind != ".COM") {
    return error_number({LoadFailure::Code::damaged});
  }
  const auto ran = kernel.run_dos_program(path, command);
  return ran ? success : std::min<uint16_t>(static_cast<uint16_t>(ran.error()), 31);
}

uint16_t win_exec(Kernel& kernel, abi::Text line, uint16_t show) {
  const std::string text = line.text();
  const size_t start = std::min(text.find_first_not_of(' '), text.size());
  const size_t end = std::min(text.find(' ', start), text.size());
  return run_by_name(kernel, to_oem(text.substr(start, end - start)),
                     {text.substr(end), kernel.current_environment(), show});
}

uint16_t load_library(Kernel& kernel, abi::Text name) {
  const auto module = kernel.modules.load_library(to_oem(name.text()));
  return module ? word_of((*module)->instance()) : error_number(module.error());
}

uint16_t load_module(Kernel& kernel, abi::Text name, abi::FarPtr<LoadParameters> block) {
  if (block.is_null() || block.address().value() == UINT32_MAX) return load_library(kernel, name);
  const LoadParameters given = block.get();
  Command command{.environment = given.environment.is_null()
                                     ? kernel.current_environment()
                                     : kernel.environment_at({0, given.environment})};
  if (const abi::Bytes tail = kernel.at(given.tail); !tail.is_null()) {
    command.tail = (tail + 1).text(tail.load<uint8_t>());
  }
  if (!given.show.is_null()) command.show = kernel.at(given.show + 2).load<uint16_t>();
  return run_by_name(kernel, to_oem(name.text()), command);
}

bool free_module(Kernel& kernel, Handle handle) {
  const ModulePtr module = kernel.modules.find(handle);
  // The uses that running tasks make of it are theirs to end.
  if (!module || module->usage <= kernel.tasks.count_users(module)) return false;
  kernel.modules.release(module);
  return true;
}

uint32_t get_module_handle(Kernel& kernel, abi::Text name) {
  const ModulePtr module = name.is_null() ? kernel.modules.find(Handle{name.address().offset})
                                          : kernel.modules.find(to_oem(name.text()));
  return module ? word_of(module->handle) : 0;
}

abi::Far get_proc_address(Kernel& kernel, Handle handle, abi::Text name) {
  const ModulePtr module = module_or_own(kernel, handle);
  if (!module) return {};
  return kernel.linker.find_export(*module, import_named(name)).value_or(abi::Far{});
}

abi::Far make_proc_instance(Kernel& kernel, abi::Far target, Handle instance) {
  // Windows takes the caller's DS, whatever instance it is given.
  const Selector data =
      kernel.data_segment().is_null() ? selector_of(instance) : kernel.data_segment();
  const ModulePtr module = kernel.modules.find(Handle{data.value});
  if (target.is_null() || (module && module->is_library())) return target;
  return kernel.part<InstanceThunks>().make(target, data);
}

uint16_t get_instance_data(Kernel& kernel, Handle instance, uint16_t offset, uint16_t count) {
  if (kernel.heap.find(instance) == nullptr) return 0;
  kernel.at({offset, kernel.data_segment()})
      .write(kernel.at({offset, selector_of(instance)}).read(count));
  return count;
}

uint32_t get_code_handle(Kernel& kernel, abi::Far procedure) {
  const Selector code = kernel.part<InstanceThunks>().target_of(procedure).selector;
  kernel.linker.load_on_demand(code);
  const Block* block = kernel.heap.find(code);
  return block != nullptr ? make_dword(code.value, word_of(block->handle())) : 0;
}

}  // namespace

uint16_t run_by_name(Kernel& kernel, std::string name, const Command& command) {
  if (dos::extension(name).empty()) name += ".EXE";
  const auto program = kernel.search.find(name, kernel.tasks.current().module->path);
  if (program) return start_program(kernel, *program, command);
  const auto opened = kernel.dos.call({.ax = 0x4300}, name);
  const bool lacks_folder = !opened && opened.error() == dos::Error::path_not_found;
  return error_number(
      {lacks_folder ? LoadFailure::Code::path_not_found : LoadFailure::Code::not_found});
}

Exports module_exports() {
  return {
      far_pascal(45, "LoadModule", load_module),
      far_pascal(46, "FreeModule", free_module),
      far_pascal(47, "GetModuleHandle", get_module_handle),
      far_pascal(48, "GetModuleUsage",
                 [](Kernel& k, Handle handle) {
                   const ModulePtr module = k.modules.find(handle);
                   return low_word(module ? module->usage : 0);
                 }),
      far_pascal(49, "GetModuleFileName",
                 [](Kernel& k, Handle handle, abi::Bytes buffer, uint16_t room) {
                   const ModulePtr module = module_or_own(k, handle);
                   return buffer.put_text(module ? to_ansi(module->path) : "", room);
                 }),
      far_pascal(50, "GetProcAddress", get_proc_address),
      far_pascal(51, "MakeProcInstance", make_proc_instance),
      far_pascal(52, "FreeProcInstance",
                 [](InstanceThunks& all, abi::Far thunk) { all.free(thunk); }),
      far_pascal(54, "GetInstanceData", get_instance_data),
      far_pascal(93, "GetCodeHandle", get_code_handle),
      far_pascal(95, "LoadLibrary", load_library),
      far_pascal(96, "FreeLibrary", free_module),
      far_pascal(133, "GetExePtr",
                 [](Kernel& k, Handle handle) {
                   const ModulePtr module = k.modules.find(handle);
                   return module ? module->handle : Handle::none;
                 }),
      far_pascal(166, "WinExec", win_exec),
      far_pascal(167, "GetExpWinVer",
                 [](Kernel& k, Handle handle) {
                   const ModulePtr module = k.modules.find(handle);
                   return module ? module->file.header.windows_version : uint16_t{0};
                 }),
      // The loader keeps no file open, and no module lies in ROM.
      far_pascal(319, "FlushCachedFileHandle", [](Handle) {}),
      far_pascal(323, "IsROMModule", [](Handle) { return false; }),
      far_pascal(326, "IsROMFile", [](abi::Text /*name*/, uint16_t /*selector*/) { return false; }),
  };
}

}  // namespace dosx::krnl16::api
