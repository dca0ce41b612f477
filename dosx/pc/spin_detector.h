#pragma once

#include <optional>

#include "dosx/cpu/cpu.h"
#include "dosx/memory/address_space.h"

namespace dosx::pc {

// Finds out when the guest is in a loop that only an interrupt can end, such as that of a Windows
// program which calls PeekMessage for ever. No service is called there, so nothing else shows it.
//
// If the registers and all of memory are as they were some instructions ago, and
// nothing has come in from outside, then the guest will go round the same way until something does.
// The registers are cheap to compare, so memory is looked at only when they have come round. If
// they come round again soon after an interrupt, they alone are believed for a few times.
class SpinDetector {
 public:
  SpinDetector(cpu::Cpu& cpu, memory::AddressSpace& memory) : cpu_(cpu), memory_(memory) {}

  // Called between slices of execution. `events` counts all that the guest has had from outside:
  // interrupts, services and ports.
  bool is_spinning(uint64_t events);
  // Whether slices should be short, because the guest was spinning a moment ago.
  bool expects_spin() const { return cpu_.instructions() < expected_until_; }

 private:
  struct Sample {
    std::array<uint32_t, 8> general;
    uint32_t eip;
    uint32_t eflags;
    std::array<uint16_t, 6> segments;
    cpu::FpuImage fpu;

    bool operator==(const Sample&) const = default;
  };

  Sample take_sample() const;
  bool is_back_at_landmark();
  bool is_memory_unchanged();

  cpu::Cpu& cpu_;
  memory::AddressSpace& memory_;
  Sample landmark_{};
  uint32_t since_landmark_ = 0;
  uint32_t patience_ = 1;
  uint64_t events_ = 0;
  std::optional<uint64_t> memory_at_landmark_;
  uint64_t unproven_rests_ = 0;  // That are left.
  uint64_t last_look_ = 0;       // In instructions, as are the next.
  uint64_t next_look_ = 0;
  uint64_t expected_until_ = 0;
};

}  // namespace dosx::pc
