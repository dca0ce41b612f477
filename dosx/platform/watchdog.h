#pragma once

#include <functional>
#include <future>
#include <thread>

#include "dosx/platform/clock.h"

namespace dosx::platform {

// Ends the process, wherever it is held up, if the object outlasts a time limit by `grace`.
class Watchdog {
 public:
  // `last_words` runs on another thread, and is given only a moment.
  Watchdog(Duration limit, Duration grace, int status, std::function<void()> last_words);
  ~Watchdog();
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;

 private:
  std::promise<void> dismissal_;
  std::thread thread_;
};

}  // namespace dosx::platform
