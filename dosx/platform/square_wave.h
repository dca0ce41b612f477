#pragma once

#include <cstdint>
#include <span>

namespace dosx::platform {

class SquareWave {
 public:
  static constexpr uint32_t sample_rate = 44'100;

  // Continues the wave. What cannot be heard or sampled is silence.
  void fill(std::span<int16_t> samples, uint32_t hertz) {
    constexpr int16_t level = 3000;
    const bool silent = hertz == 0 || hertz > 20'000;
    for (int16_t& sample : samples) {
      phase_ = (phase_ + hertz) % sample_rate;
      sample = silent ? int16_t{0} : phase_ < sample_rate / 2 ? level : int16_t{-level};
    }
  }

 private:
  uint32_t phase_ = 0;
};

}  // namespace dosx::platform
