// Processes, their environments, signals and libraries.

#include "krnl16/fapi/exports.h"
#include "krnl16/fapi/segments.h"
#include "krnl16/sides.h"

namespace dosx::krnl16::fapi {
namespace {

using abi::Bytes;
using abi::Far;
using abi::FarPtr;
using abi::Text;

struct ResultCodes {
  uint16_t termination_or_process;
  uint16_t result;
};

class Processes {
 public:
  struct Signal {
    Far handler;
    uint16_t action = 0;
  };
  struct Process {
    std::map<uint16_t, std::optional<uint8_t>> children;  // With their exit codes, once they end.
    std::vector<Far> exit_list;
    std::array<Signal, 8> signals;
    std::map<uint16_t, Far> vectors;
    std::vector<ModulePtr> libraries;
    uint8_t exit_code = 0;
  };

  explicit Processes(Kernel& kernel) : kernel_(kernel) {
    kernel.tasks.observe_end([this](Task& task) { on_end(task); });
  }

  Process& own() { return all_[kernel_.tasks.current().serial]; }

 private:
  void on_end(const Task& task) {
    if (Task* parent = kernel_.tasks.find(task.parent)) {
      auto& children = all_[parent->serial].children;
      if (children.contains(process_id(task.serial)))
        children[process_id(task.serial)] = task.exit_code;
      Tasks::post_event(*parent);
    }
    if (const auto ended = all_.extract(task.serial)) {
      for (const ModulePtr& library : ended.mapped().libraries) kernel_.modules.release(library);
    }
  }

  Kernel& kernel_;
  std::map<uint32_t, Process> all_;
};

// A routine of the exit list does not return. It ends with DosExitList, which comes back here.
void continue_exit(Kernel& kernel, Processes::Process& process) {
  if (process.exit_list.empty()) kernel.tasks.exit(process.exit_code);
  const Far routine = process.exit_list.back();
  process.exit_list.pop_back();
  kernel.machine.cpu.push(0, cpu::Width::word);
  kernel.host.modes.push_far({});
  dpmi::Context context = kernel.host.modes.capture();
  context.set_code(routine.wide());
  kernel.host.modes.enter_protected(kernel.client, context);
}

Status exit_list(Kernel& kernel, Processes& all, uint8_t function, Far routine) {
  constexpr size_t most_routines = 256;
  std::vector<Far>& list = all.own().exit_list;
  switch (function) {
    case 1:
      if (list.size() == most_routines) return Status::no_memory;
      list.push_back(routine);
      return Status::ok;
    case 2: return std::erase(list, routine) != 0 ? Status::ok : Status::invalid_parameter;
    case 3: continue_exit(kernel, all.own()); return Status::ok;
    default: return Status::invalid_function;
  }
}

// Process 0 is any child.
Status wait_for_child(Kernel& kernel, Processes& all, uint16_t /*descendants*/, bool only_looks,
                      FarPtr<ResultCodes> codes, FarPtr<uint16_t> which, uint16_t wanted) {
  for (;; kernel.tasks.wait_event()) {
    auto& children = all.own().children;
    if (wanted == 0 ? children.empty() : !children.contains(wanted)) return Status::no_children;
    for (const auto& [child, code] : children) {
      if (!code || (wanted != 0 && child != wanted)) continue;
      codes.set({0, *code});
      if (!which.is_null()) which.set(child);
      children.erase(uint16_t{child});
      return Status::ok;
    }
    if (!only_looks) continue;
    kernel.tasks.yield();
    return Status::child_not_complete;
  }
}

// A DOS extender's programs call themselves OS/2 programs too.
bool runs_as_os2(const std::filesystem::path& path) {
  const Sides sides = sides_of(path);
  if (sides.segmented != Side::os2 || sides.preferred == Side::os2)
    return sides.preferred == Side::os2;
  const auto file = NeFile::read(path);
  return file && std::ranges::count(file->modules, "DOSCALLS") != 0;
}

Status execute(Kernel& kernel, Processes& all, Bytes failed_name, uint16_t room, uint16_t mode,
               Text arguments, Bytes environment, FarPtr<ResultCodes> codes, Text name) {
  constexpr uint16_t synchronous = 0;
  constexpr uint16_t keeps_result = 2;
  if (mode > keeps_result) return Status::invalid_function;
  codes.set({});
  if (!failed_name.is_null()) failed_name.put_text("", room);
  const auto program = kernel.search.find(name.text(), "");
  if (!program) return Status::file_not_found;
  Command command{.environment = environment.is_null()
                                     ? kernel.current_environment()
                                     : kernel.environment_at(environment.address()),
                  .program_word = arguments.or_empty()};
  if (!command.program_word.empty()) {
    command.tail = (arguments + static_cast<uint32_t>(command.program_word.size() + 1)).text();
  }
  if (!runs_as_os2(program->host_path)) {
    if (mode != synchronous) return Status::bad_executable;
    if (!command.tail.empty() && !command.tail.starts_with(' ')) command.tail.insert(0, 1, ' ');
    const auto code = kernel.run_dos_program(program->dos_path, command);
    if (code) codes.set({0, *code});
    return status_of(code);
  }
  const auto child = kernel.tasks.start(*program, command);
  if (!child) {
    const LoadFailure::Code code = child.error().code;
    return code == LoadFailure::Code::not_found   ? Status::file_not_found
           : code == LoadFailure::Code::no_memory ? Status::no_memory
                                                  : Status::bad_executable;
  }
  const uint16_t id = process_id((*child)->serial);
  if (mode == synchronous || mode == keeps_result) all.own().children[id].reset();
  if (mode == synchronous) {
    return wait_for_child(kernel, all, 0, false, codes, FarPtr<uint16_t>(kernel.at({})), id);
  }
  codes.set({id, 0});
  return Status::ok;
}

Status set_signal_handler(Kernel& kernel, Processes& all, Far handler, FarPtr<Far> old_handler,
                          FarPtr<uint16_t> old_action, uint16_t action, uint16_t number) {
  constexpr uint16_t control_c = 1;
  enum Action : uint16_t { kill, ignore, accept, refuse, acknowledge };
  auto& signals = all.own().signals;
  if (number == 0 || number >= signals.size()) return Status::invalid_signal;
  if (action > acknowledge) return Status::invalid_function;
  if (!old_handler.is_null()) old_handler.set(signals[number].handler);
  if (!old_action.is_null()) old_action.set(signals[number].action);
  if (action == acknowledge) return Status::ok;
  signals[number] = {handler, action};
  if (number != control_c) return Status::ok;
  std::function<void()>& on_break = kernel.tasks.current().on_break;
  on_break = [&kernel, handler, action] {
    if (action == accept) kernel.bridge.call_back(handler, {0, control_c});
  };
  if (action == kill) on_break = nullptr;
  return Status::ok;
}

Status set_vector(Kernel& kernel, Processes& all, uint16_t number, Far handler, FarPtr<Far> old) {
  constexpr std::array<uint16_t, 6> allowed{0, 4, 5, 6, 7, 16};
  if (std::ranges::count(allowed, number) == 0) return Status::invalid_function;
  old.set(std::exchange(all.own().vectors[number], handler));
  if (std::ranges::count(Task::own_vectors, number) == 0) return Status::ok;
  const uint8_t vector = low_byte(number);
  kernel.host.interrupts.set_handler(
      kernel.client, vector, handler.is_null() ? kernel.own_handler(vector) : handler.wide());
  return Status::ok;
}

Status scan_environment(Kernel& kernel, Text name, FarPtr<Far> out) {
  const std::string start = name.text() + '=';
  for (uint32_t offset = 0; offset < abi::segment_span;) {
    const Far at{low_word(offset), kernel.tasks.current().environment};
    const std::string variable = kernel.at(at).text();
    if (variable.empty()) break;
    offset += static_cast<uint32_t>(variable.size() + 1);
    if (!variable.starts_with(start)) continue;
    out.set(at + static_cast<uint32_t>(start.size()));
    return Status::ok;
  }
  return Status::variable_not_found;
}

Status load_module(Kernel& kernel, Processes& all, Bytes failed_name, uint16_t room, Text name,
                   FarPtr<Handle> out) {
  out.set(Handle::none);
  const auto module = kernel.modules.load_library(name.text());
  if (!module) {
    if (!failed_name.is_null()) failed_name.put_text(name.text(), room);
    return module.error().code == LoadFailure::Code::not_found ? Status::file_not_found
                                                               : Status::bad_executable;
  }
  auto& libraries = all.own().libraries;
  // FreeLibrary may have unloaded some, and each would keep its whole file.
  std::erase_if(libraries, [](const ModulePtr& each) { return each->handle == Handle::none; });
  if (std::ranges::count(libraries, *module) == 0) {
    libraries.push_back(*module);
  } else {
    kernel.modules.release(*module);
  }
  out.set((*module)->handle);
  return Status::ok;
}

Status free_module(Kernel& kernel, Processes& all, Handle handle) {
  const ModulePtr module = kernel.modules.find(handle);
  if (std::erase(all.own().libraries, module) == 0) return Status::invalid_handle;
  kernel.modules.release(module);
  return Status::ok;
}

Status procedure_address(Kernel& kernel, Handle handle, Text name, FarPtr<Far> out) {
  const ModulePtr module = kernel.modules.find(handle);
  if (!module) return Status::invalid_handle;
  const auto address = kernel.linker.find_export(*module, import_named(name));
  if (address) out.set(*address);
  return address ? Status::ok : Status::procedure_not_found;
}

}  // namespace

Exports process_exports() {
  using Word = uint16_t;
  return {
      far_pascal(2, "DosCWait", wait_for_child),
      far_pascal(5, "DosExit",
                 [](Kernel& k, Processes& all, Word, uint8_t code) {
                   all.own().exit_code = code;
                   continue_exit(k, all.own());
                 }),
      far_pascal(7, "DosExitList", exit_list),
      far_pascal(14, "DosSetSigHandler", set_signal_handler),
      far_pascal(44, "DosLoadModule", load_module),
      far_pascal(45, "DosGetProcAddr", procedure_address),
      far_pascal(46, "DosFreeModule", free_module),
      far_pascal(47, "DosGetModHandle",
                 [](Kernel& k, Text name, FarPtr<Handle> out) {
                   const ModulePtr module = k.modules.find(name.text());
                   if (module) out.set(module->handle);
                   return module ? Status::ok : Status::module_not_found;
                 }),
      far_pascal(48, "DosGetModName",
                 [](Kernel& k, Handle handle, Word room, Bytes out) {
                   const ModulePtr module = k.modules.find(handle);
                   if (!module) return Status::invalid_handle;
                   return out.put_text(module->path, room) == module->path.size()
                              ? Status::ok
                              : Status::buffer_overflow;
                 }),
      far_pascal(89, "DosSetVec", set_vector),
      far_pascal(91, "DosGetEnv",
                 [](Kernel& k, FarPtr<Selector> segment, FarPtr<Word> command) {
                   segment.set(k.tasks.current().environment);
                   command.set(k.tasks.current().command_offset);
                   return Status::ok;
                 }),
      far_pascal(
          94, "DosGetPID",
          [](Kernel& k, Bytes out) {
            const Task& task = k.tasks.current();
            out.store(std::array<Word, 3>{process_id(task.serial), 1, process_id(task.parent)});
            return Status::ok;
          }),
      far_pascal(144, "DosExecPgm", execute),
      far_pascal(152, "DosScanEnv", scan_environment),
  };
}

}  // namespace dosx::krnl16::fapi
