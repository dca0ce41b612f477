#include "krnl16/tasks.h"

#include <fmt/core.h>

#include "dosx/pc/crash_report.h"
#include "krnl16/kernel.h"
#include "krnl16/task_block.h"

namespace dosx::krnl16 {
namespace {

struct TaskExit {
  uint8_t code;
};

}  // namespace

Tasks::Tasks(Kernel& kernel)
    : kernel_(kernel),
      save_fpu_(kernel.bridge.add_code({0xDD, 0x37, 0xCB})),     // fnsave [bx]; retf
      restore_fpu_(kernel.bridge.add_code({0xDD, 0x27, 0xCB})),  // frstor [bx]; retf
      reset_fpu_(kernel.bridge.add_code({0xDB, 0xE3, 0xCB})),    // fninit; retf
      halt_(kernel.bridge.add_code({0xFB, 0xF4, 0xCB})) {}       // sti; hlt; retf

Task* Tasks::find(Handle handle) const {
  const auto found = std::ranges::find(tasks_, handle, &Task::handle);
  return found != tasks_.end() ? found->get() : nullptr;
}

Task* Tasks::find(uint32_t serial) const {
  const auto found = std::ranges::find(tasks_, serial, &Task::serial);
  return found != tasks_.end() ? found->get() : nullptr;
}

Task* Tasks::next_after(uint32_t serial) const {
  Task* next = nullptr;
  for (const auto& task : tasks_) {
    if (task->serial > serial && (next == nullptr || task->serial < next->serial))
      next = task.get();
  }
  return next;
}

size_t Tasks::count_users(const ModulePtr& module) const {
  return static_cast<size_t>(std::ranges::count_if(tasks_, [&](const auto& task) {
    return std::ranges::count(needed_by(task->module), module) != 0;
  }));
}

uint8_t Tasks::run() {
  std::exception_ptr host_failure;
  while (!tasks_.empty()) {
    auto next = std::ranges::find_if(tasks_, [](const auto& task) { return task->events != 0; });
    if (next == tasks_.end()) next = tasks_.begin();
    try {
      switch_to(**next);
    } catch (...) {
      host_failure = std::current_exception();
      stopping_ = true;
    }
    current_ = nullptr;
    if (!(*next)->fiber->is_finished()) {
      tasks_.splice(tasks_.end(), tasks_, next);
      continue;
    }
    if (locked == (*next)->handle) locked = Handle::none;
    tasks_.erase(next);
  }
  if (host_failure) std::rethrow_exception(host_failure);
  if (stopping_) throw abi::Stopped{};
  return exit_code_;
}

void Tasks::bring_in(const Task& task) {
  kernel_.host.dos.set_current_psp(task.current_psp);
  kernel_.client.dta = task.dta;
  for (size_t i = 0; i < task.vectors.size(); ++i) {
    kernel_.host.interrupts.set_handler(kernel_.client, Task::own_vectors[i], task.vectors[i]);
  }
}

void Tasks::put_away(Task& task) {
  task.current_psp = kernel_.host.dos.current_psp();
  task.dta = kernel_.client.dta;
  for (size_t i = 0; i < task.vectors.size(); ++i) {
    task.vectors[i] = kernel_.host.interrupts.handler(kernel_.client, Task::own_vectors[i]);
  }
}

void Tasks::switch_to(Task& task) {
  if (!stopping_) bring_in(task);
  current_ = &task;
  kernel_.bridge.nesting() = std::move(task.nesting);
  task.fiber->resume();
  task.nesting = std::exchange(kernel_.bridge.nesting(), {});
  if (!stopping_) put_away(task);
}

bool Tasks::run_as(Task& task, const std::function<void()>& action) {
  if (task.is_ending || task.must_end) return false;
  if (&task == current_) {
    action();
    return true;
  }
  if (!task.resting) return false;
  Task& caller = *current_;
  const dpmi::Context rested = *task.resting;
  const dpmi::Context own = kernel_.host.modes.capture();
  const auto change_to = [this](Task& next, const dpmi::Context& context) {
    put_away(*current_);
    current_ = &next;
    bring_in(next);
    kernel_.host.modes.enter_protected(kernel_.client, context);
  };
  struct Pin {
    Tasks& tasks;
    Task* holder;
    ~Pin() {
      --tasks.pins;
      tasks.current_ = holder;
    }
  };
  ++pins;
  const Pin pin{*this, &caller};
  caller.resting = own;
  change_to(task, rested);
  task.must_end |= !survives(task, action);
  task.resting = rested;
  change_to(caller, own);
  if (task.must_end) post_event(task);
  if (caller.must_end) exit(caller.exit_code);
  return !task.must_end;
}

void Tasks::step_aside() {
  give_way();
  current_->events = 0;
}

// A task that is ending has borrowed the kernel's one stack.
bool Tasks::may_switch() const {
  return pins == 0 && !current_->is_ending && locked != current_->handle &&
         std::ranges::any_of(tasks_, [&](const auto& other) {
           return other.get() != current_ && other->events != 0;
         });
}

void Tasks::give_way() {
  Task& task = *current_;
  const abi::Registers fpu_state{.bx = offsetof(TaskBlock, fpu_state),
                                 .ds = selector_of(task.handle).value};
  const std::string directory = kernel_.dos.current_directory();
  kernel_.bridge.call(save_fpu_, fpu_state);
  const dpmi::Context context = kernel_.host.modes.capture();
  task.resting = context;
  task.fiber->suspend();
  if (stopping_) throw abi::Stopped{};
  if (quitting_) exit(0);
  if (task.must_end) exit(task.exit_code);
  kernel_.host.modes.enter_protected(kernel_.client, context);
  kernel_.bridge.call(restore_fpu_, fpu_state);
  if (kernel_.dos.current_directory() != directory) kernel_.dos.change_directory(directory);
}

void Tasks::yield(Handle first) {
  if (!may_switch()) return kernel_.machine.note_poll();
  if (const auto wanted = std::ranges::find(tasks_, first, &Task::handle); wanted != tasks_.end()) {
    tasks_.splice(tasks_.begin(), tasks_, wanted);
  }
  post_event(*current_);
  give_way();
  --current_->events;
}

bool Tasks::wait_event() {
  const bool waits = current_->events == 0;
  while (current_->events == 0) {
    if (may_switch()) {
      give_way();
    } else {
      kernel_.bridge.call(halt_, {});
    }
  }
  --current_->events;
  return waits;
}

void Tasks::pause() {
  if (may_switch()) yield();
  kernel_.bridge.call(halt_, {});
}

bool Tasks::survives(Task& task, const std::function<void()>& step) const {
  try {
    try {
      step();
      return true;
    } catch (const cpu::Fault& fault) {
      crash(fault);
    } catch (const memory::PageFault& fault) {
      crash(cpu::to_fault(fault));
    }
  } catch (const TaskExit& ending) {
    if (!task.is_ending) task.exit_code = ending.code;
  }
  return false;
}

void Tasks::exit(uint8_t code) const { throw TaskExit{code}; }

void Tasks::fail(std::string_view what_it_did, uint8_t code) const {
  kernel_.machine.log.notice(fmt::format("{} {}", pc::quoted(current_->module->name), what_it_did));
  exit(code);
}

void Tasks::crash(const cpu::Fault& fault) const {
  pc::Machine& machine = kernel_.machine;
  std::string place;
  if (const Block* code = kernel_.heap.find(Selector{machine.cpu.segment(cpu::Seg::cs)})) {
    if (const ModulePtr module = kernel_.modules.find(code->handle())) {
      place = fmt::format(" in segment {} of {}", code->segment_number, pc::quoted(module->name));
    }
  }
  fail(fmt::format("crashed{}: {}", place,
                   pc::crash_report(machine.cpu, machine.memory, pc::describe(fault))));
}

void Tasks::quit_all(uint8_t code) {
  if (!std::exchange(quitting_, true)) exit_code_ = code;
  exit(code);
}

}  // namespace dosx::krnl16
