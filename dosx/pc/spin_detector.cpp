#include "dosx/pc/spin_detector.h"

#include <algorithm>
#include <utility>

namespace dosx::pc {

SpinDetector::Sample SpinDetector::take_sample() const {
  const cpu::Registers& registers = cpu_.registers();
  Sample sample{registers.general, registers.eip, registers.eflags, {}, cpu_.fpu_image()};
  for (size_t i = 0; i < sample.segments.size(); ++i) {
    sample.segments[i] = cpu_.segment(static_cast<cpu::Seg>(i));
  }
  return sample;
}

// Brent's search for a cycle: the landmark moves up after ever longer waits.
bool SpinDetector::is_back_at_landmark() {
  constexpr uint32_t most_patience = 256;
  const Sample sample = take_sample();
  const bool is_back = sample == landmark_;
  if (!is_back && ++since_landmark_ < patience_) return false;
  since_landmark_ = 0;
  if (is_back) return true;
  landmark_ = sample;
  patience_ = patience_ < most_patience ? patience_ * 2 : 1;
  memory_at_landmark_.reset();
  return false;
}

bool SpinDetector::is_memory_unchanged() {
  // With these, reading memory costs a few hundredths of a core, whether the guest computes or
  // rests.
  constexpr uint64_t instructions_per_byte = 16;
  constexpr uint64_t bytes_per_rest = 2 << 20;
  constexpr uint64_t most_unproven_rests = 16;
  const std::optional<memory::Digest> digest = memory_.digest();
  if (!digest) return false;
  const std::optional<uint64_t> before = std::exchange(memory_at_landmark_, digest->hash);
  if (before == digest->hash) {
    unproven_rests_ = std::min(digest->bytes / bytes_per_rest, most_unproven_rests);
    return true;
  }
  if (before) {
    memory_at_landmark_.reset();
    next_look_ = cpu_.instructions() + digest->bytes * instructions_per_byte;
  }
  return false;
}

bool SpinDetector::is_spinning(uint64_t events) {
  // Enough for an interrupt's handler, and for finding the loop again after it.
  constexpr uint64_t expected_instructions = 500'000;
  const uint64_t now = cpu_.instructions();
  if (now < next_look_ || std::exchange(last_look_, now) == now) return false;
  if (std::exchange(events_, events) != events) {
    memory_at_landmark_.reset();
    return false;
  }
  if (!is_back_at_landmark()) return false;
  if (expects_spin() && unproven_rests_ > 0) {
    --unproven_rests_;
  } else if (!is_memory_unchanged()) {
    return false;
  }
  expected_until_ = now + expected_instructions;
  return true;
}

}  // namespace dosx::pc
