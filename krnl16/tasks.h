#pragma once

#include <list>

#include "dosx/abi/bridge.h"
#include "dosx/dos/environment.h"
#include "dosx/platform/fiber.h"
#include "krnl16/modules.h"

namespace dosx::krnl16 {

// What a parent hands to a new task.
struct Command {
  std::string tail;
  dos::Environment environment;
  uint16_t show = 1;
  std::string program_word;  // OS/2 passes the name as it was typed.
};

// A running Windows program, or an OS/2 process.
struct Task {
  // Each task has these interrupt vectors to itself.
  static constexpr std::array<uint8_t, 7> own_vectors{0x00, 0x02, 0x04, 0x06, 0x07, 0x3E, 0x75};

  uint32_t serial = 0;  // Never reused, as a handle is.
  uint32_t parent = 0;
  Handle handle{};
  ModulePtr module;
  Handle instance{};
  Handle previous_instance{};
  Selector psp;
  uint16_t psp_segment = 0;
  Selector environment;
  uint16_t command_offset = 0;  // In the environment segment of an OS/2 process.
  uint16_t show = 0;
  uint16_t events = 1;  // It can run while it has any.
  uint16_t error_mode = 0;
  abi::Far discard_notice;
  abi::Far floating_point_signal;
  std::function<void()> on_break;  // Without it, Ctrl-C ends the task.
  uint8_t exit_code = 0;
  bool is_ending = false;
  bool must_end = false;  // It has ended while it ran on another's fiber.

  // Kept while another task runs.
  std::optional<dpmi::Context> resting;
  uint16_t current_psp = 0;
  FarAddress dta;
  std::array<FarAddress, own_vectors.size()> vectors{};
  abi::Bridge::Nesting nesting;
  std::unique_ptr<platform::Fiber> fiber;
};

// Cooperative tasks. Each runs on a fiber, so it can give way from within any host function.
class Tasks {
 public:
  static constexpr uint8_t crash_code = 0xFF;

  explicit Tasks(Kernel& kernel);

  // The task runs once the caller gives way.
  LoadResult<Task*> start(const SearchPath::Found& program, const Command& command);
  // Runs the tasks until none is left, and gives the first one's exit code.
  uint8_t run();

  bool is_running() const { return current_ != nullptr; }
  Task& current() const { return *current_; }
  Task* find(Handle handle) const;
  Task* find(uint32_t serial) const;
  // The oldest task that is younger than the one with this serial number.
  Task* next_after(uint32_t serial) const;
  size_t count() const { return tasks_.size(); }
  // Of the tasks whose program is the module, or imports it.
  size_t count_users(const ModulePtr& module) const;
  // Called on the task's own fiber, before anything of it is freed.
  void observe_end(std::function<void(Task&)> observer) {
    observers_.push_back(std::move(observer));
  }

  // Lets the others run, beginning with `first` if that can.
  void yield(Handle first = Handle::none);
  // Takes one event. True if it had to wait for it.
  bool wait_event();
  static void post_event(Task& task) {
    if (task.events < UINT16_MAX) ++task.events;
  }
  // Lets time pass: other tasks run, or the host sleeps until an interrupt.
  void pause();
  Handle locked{};    // While this task runs, no other does.
  uint32_t pins = 0;  // Nor while there are any of these.
  bool may_switch() const;
  // Rests until an event is posted, or no other task can run. Needs may_switch().
  void step_aside();
  // Runs `action` as a task that rests, on that one's guest stack. False if it cannot run, or ends.
  bool run_as(Task& task, const std::function<void()>& action);

  // These unwind the current task's fiber.
  [[noreturn]] void exit(uint8_t code) const;
  [[noreturn]] void fail(std::string_view what_it_did, uint8_t code = crash_code) const;
  [[noreturn]] void crash(const cpu::Fault& fault) const;
  [[noreturn]] void quit_all(uint8_t code);
  bool is_quitting() const { return quitting_; }

 private:
  LoadResult<void> furnish(Task& task, const Command& command);
  bool make_psp(Task& task, const Command& command);
  void live(Task& task);
  void enter(Task& task);
  void dismantle(Task& task);
  bool survives(Task& task, const std::function<void()>& step) const;
  void switch_to(Task& task);
  void bring_in(const Task& task);
  void put_away(Task& task);
  void give_way();

  Kernel& kernel_;
  std::list<std::unique_ptr<Task>> tasks_;  // In the order of their turns.
  std::vector<std::function<void(Task&)>> observers_;
  Task* current_ = nullptr;
  abi::Far save_fpu_, restore_fpu_, reset_fpu_, halt_;
  uint32_t last_serial_ = 0;
  uint8_t exit_code_ = 0;
  bool quitting_ = false;
  bool stopping_ = false;
};

}  // namespace dosx::krnl16
