#pragma once

#include <chrono>

namespace dosx::platform {

using Duration = std::chrono::nanoseconds;

class Clock {
 public:
  virtual ~Clock() = default;
  // Monotonic time since the clock was made.
  virtual Duration now() = 0;
  // The wall clock in the user's time zone, counted from local midnight of 1970-01-01.
  virtual Duration local_time() = 0;
  virtual void sleep(Duration duration) = 0;
};

class HostClock final : public Clock {
 public:
  Duration now() override { return std::chrono::steady_clock::now() - start_; }
  Duration local_time() override;
  void sleep(Duration duration) override;

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace dosx::platform
