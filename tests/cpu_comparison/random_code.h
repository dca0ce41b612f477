#pragma once

#include <functional>
#include <random>

#include "dosx/cpu/instruction.h"
#include "tests/cpu/bare_cpu.h"

namespace dosx::cpu {

// Seeded choices that are the same with every standard library.
class RandomCode {
 public:
  RandomCode(uint32_t seed, bool big) : engine_(seed), big_(big) {}

  uint32_t below(uint32_t limit) { return static_cast<uint32_t>(engine_() % limit); }
  bool one_in(uint32_t count) { return below(count) == 0; }
  template <typename Range>
  auto pick(const Range& range) {
    return range[below(static_cast<uint32_t>(std::size(range)))];
  }
  // Often near the edge of a range or of a page, and often small enough to be an address.
  uint32_t value();
  Bytes bytes(uint32_t count);
  // Any instruction that `accept` likes and whose result the manuals define.
  std::pair<Bytes, Instruction> instruction(const std::function<bool(const Instruction&)>& accept);

 private:
  std::mt19937 engine_;
  bool big_;
};

}  // namespace dosx::cpu
