#include "dosx/platform/watchdog.h"

#include <cstdlib>

#include "dosx/platform/sudden_exit.h"

namespace dosx::platform {

Watchdog::Watchdog(Duration limit, Duration grace, int status, std::function<void()> last_words)
    : thread_([=, last_words = std::move(last_words), dismissed = dismissal_.get_future()] {
        // Two waits, so that a job that was suspended beyond its limit still gets the grace.
        for (const Duration wait : {limit, grace}) {
          if (dismissed.wait_for(wait) == std::future_status::ready) return;
        }
        std::thread(last_words).detach();
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        remove_doomed_folder();
        std::_Exit(status);
      }) {}

Watchdog::~Watchdog() {
  dismissal_.set_value();
  thread_.join();
}

}  // namespace dosx::platform
