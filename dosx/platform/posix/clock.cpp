#include "dosx/platform/clock.h"

#include <ctime>
#include <thread>

namespace dosx::platform {

Duration HostClock::local_time() {
  const auto time = std::chrono::system_clock::now();
  const std::time_t seconds = std::chrono::system_clock::to_time_t(time);
  std::tm local{};
  localtime_r(&seconds, &local);
  return time.time_since_epoch() + std::chrono::seconds(local.tm_gmtoff);
}

void HostClock::sleep(Duration duration) { std::this_thread::sleep_for(duration); }

}  // namespace dosx::platform
