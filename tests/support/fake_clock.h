#pragma once

#include "dosx/platform/clock.h"

namespace dosx::test {

// Time that moves a little at each reading and jumps over sleeps, so that runs repeat exactly.
class FakeClock final : public platform::Clock {
 public:
  platform::Duration now() override { return now_ += std::chrono::microseconds(100); }
  platform::Duration local_time() override {
    using namespace std::chrono;
    return (sys_days(1994y / March / 15) + 10h + 30min).time_since_epoch() + now_;
  }
  void sleep(platform::Duration duration) override { now_ += duration; }

 private:
  platform::Duration now_{};
};

}  // namespace dosx::test
