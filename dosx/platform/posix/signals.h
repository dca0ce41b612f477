#pragma once

#include <array>
#include <csignal>

namespace dosx::platform {

// Those that can be caught, and that end the process if they are not. SIGINT is apart.
inline constexpr std::array ending_signals{SIGHUP,  SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2,
                                           SIGXCPU, SIGABRT, SIGSEGV, SIGBUS,  SIGILL,  SIGFPE};

inline void set_handler(int number, void (*handler)(int)) {
  struct sigaction action {};
  // A signal that the parent chose to ignore, as nohup does, stays ignored.
  if (sigaction(number, nullptr, &action) != 0 || action.sa_handler == SIG_IGN) return;
  action = {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART | SA_NODEFER;
  sigaction(number, &action, nullptr);
}

// Does what the signal would have done with no handler, after tidying up if that is to end.
void obey_signal(int number);

}  // namespace dosx::platform
