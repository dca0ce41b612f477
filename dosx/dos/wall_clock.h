#pragma once

#include "dosx/dos/stamp.h"
#include "dosx/platform/clock.h"

namespace dosx::dos {

// DOS's date and time. A guest that sets them changes only its own.
class WallClock {
 public:
  explicit WallClock(platform::Clock& clock) : clock_(clock) {}

  platform::Duration now() { return clock_.local_time() + offset_; }
  platform::LocalTime seconds() { return std::chrono::floor<platform::LocalTime>(now()); }
  std::chrono::days today() { return std::chrono::floor<std::chrono::days>(now()); }
  platform::Duration time_of_day() { return now() % std::chrono::days(1); }
  void set(platform::Duration time) { offset_ = time - clock_.local_time(); }

 private:
  platform::Clock& clock_;
  platform::Duration offset_{};
};

using Hundredths = std::chrono::duration<int64_t, std::centi>;

}  // namespace dosx::dos
