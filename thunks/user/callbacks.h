#pragma once

#include <deque>

#include "thunks/common/win32.h"

namespace dosx::thunks::user {

// Where Win32 calls back. No exception may pass through its frames: one that ends a task or the run
// is held here, Win32's modal loops are told to quit, and it goes on when the guest's call returns.
class Callbacks {
 public:
  using Body = std::function<LRESULT(HWND, UINT, WPARAM, LPARAM)>;
  using HookBody = std::function<LRESULT(int code, UINT wparam, LPARAM lparam)>;

  explicit Callbacks(Kernel& kernel);
  ~Callbacks();
  Callbacks(const Callbacks&) = delete;
  Callbacks& operator=(const Callbacks&) = delete;

  // Runs `action` for a callback. False if it was cut short, or did not run at all.
  bool guard(const std::function<void()>& action) noexcept;
  // Throws what is held, if anything is.
  void resume();
  // Also lets the machine see the time, which may end the run.
  void keep_time();

  // Runs `action`, during which no callback reaches the guest.
  void muted(const std::function<void()>& action);

  // How many callbacks there have been, and how many of them have not returned.
  uint32_t count() const { return count_; }
  size_t depth() const { return open_.size(); }
  // How many of the latter were already open when count() gave this.
  size_t open_since(uint32_t count) const;
  // Called when the Win32 code that made the callbacks beyond depth() has returned.
  std::function<void()> on_return;

  // A plain function, such as Win32 wants, that runs `body`. It lasts as long as this does.
  WNDPROC make_function(Body body);
  HOOKPROC make_hook(HookBody body);

 private:
  static LRESULT enter(const Body* body, uint64_t first_two, WPARAM wparam, LPARAM lparam) noexcept;

  Kernel& kernel_;
  std::deque<Body> bodies_;
  char* code_;
  HWND pulse_ = nullptr;
  std::exception_ptr held_;
  cpu::Registers held_registers_;
  bool is_muted_ = false;
  uint32_t count_ = 0;
  std::vector<uint32_t> open_;  // What count() was as each began.
  uint32_t opener_ = 0;         // The task that made the outermost call.
};

}  // namespace dosx::thunks::user
