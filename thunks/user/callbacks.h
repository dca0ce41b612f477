#pragma once

#include <deque>

#include "thunks/common/win32.h"

namespace dosx::thunks::user {

// Where Win32 calls back. No exception may pass through its frames: one that ends a task or the run
// is held here, Win32's modal loops are told to quit, and it goes on when the guest's call returns.
class Callbacks {
 public:
  using Body = std::function<LRESULT(HWND, UINT, WPARAM, LPARAM)>;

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

  // A plain function, such as Win32 wants, that runs `body`. It lasts as long as this does.
  WNDPROC make_function(Body body);

 private:
  static LRESULT enter(const Body* body, uint64_t first_two, WPARAM wparam, LPARAM lparam) noexcept;

  Kernel& kernel_;
  std::deque<Body> bodies_;
  char* code_;
  HWND pulse_ = nullptr;
  std::exception_ptr held_;
  cpu::Registers held_registers_;
  uint32_t depth_ = 0;
  uint32_t opener_ = 0;  // The task that made the outermost call.
};

}  // namespace dosx::thunks::user
