#pragma once

#include "dosx/dpmi/host.h"
#include "dosx/windows/installation.h"

namespace dosx::windows {

// Has a running Windows call ExitWindows, which asks each program whether it may end.
//
// A small program of ours makes that call. Only a task can start it, and the host can stop the
// guest only as an interrupt does. One of the few functions that an interrupt handler may call is
// PostAppMessage. So each task is posted a WM_TIMER whose procedure is a stub of the host's, and
// the first task to dispatch it calls WinExec.
class ExitRequest {
 public:
  explicit ExitRequest(dpmi::Host& host);

  // False if Windows has not started far enough.
  bool send(const KernelFile& kernel);
  void withdraw() { state_ = State::none; }

 private:
  enum class State : uint8_t { none, due, posting, posted };

  void interrupt(dos::SessionId session);
  void post_next();
  void enter_timer_procedure();

  dpmi::Host& host_;
  RealPtr post_next_;
  RealPtr timer_procedure_;
  RealPtr return_;
  RealPtr command_;
  State state_ = State::none;
  cpu::Registers interrupted_;
  FarAddress post_app_message_;
  FarAddress win_exec_;
  std::vector<Selector> tasks_;  // Still to be posted to.
};

}  // namespace dosx::windows
