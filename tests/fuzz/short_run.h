#pragma once

#include "dosx/app/system.h"
#include "tests/fuzz/sandbox.h"
#include "tests/support/fake_clock.h"

namespace dosx::fuzz {

// A whole machine on the sandbox's drives, which is stopped after a few milliseconds' work. All
// that it says to the user must be printable.
class ShortRun final : pc::Peripheral {
 public:
  // The bits of `variant` choose the core, tracing and the memory policy.
  ShortRun(const Sandbox& sandbox, uint8_t variant);

  app::System& system() { return *system_; }
  platform::MemoryStreams& streams() { return streams_; }
  // `turns` bounds how often the machine reads the clock, which it does while it waits too.
  pc::Outcome run(uint32_t turns = 40);

 private:
  platform::Duration advance(platform::Duration now) override;

  test::FakeClock clock_;
  platform::MemoryStreams streams_;
  pc::Log log_;
  std::unique_ptr<app::System> system_;
  uint32_t turns_left_ = 0;
};

// A variant for an input that has no byte to spare for one.
uint8_t variant_of(std::string_view input);

}  // namespace dosx::fuzz
