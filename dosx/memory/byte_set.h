#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "dosx/memory/address.h"

namespace dosx::memory {

// A set of offsets within one page.
class ByteSet {
 public:
  void assign(uint32_t offset, uint32_t size, bool member) {
    for (const uint32_t end = offset + size; offset < end;) {
      const uint32_t count = std::min(end - offset, word_bits - offset % word_bits);
      const uint64_t mask = ~uint64_t{0} >> (word_bits - count) << offset % word_bits;
      uint64_t& word = words_[offset / word_bits];
      word = member ? word | mask : word & ~mask;
      offset += count;
    }
  }

  // How many offsets from `offset` on, at most `limit`, come before the first member.
  uint32_t gap(uint32_t offset, uint32_t limit) const {
    for (uint32_t at = offset; at < offset + limit; at += word_bits - at % word_bits) {
      if (const uint64_t rest = words_[at / word_bits] >> at % word_bits; rest != 0) {
        return std::min(limit, at - offset + static_cast<uint32_t>(std::countr_zero(rest)));
      }
    }
    return limit;
  }

 private:
  static constexpr uint32_t word_bits = 64;
  std::array<uint64_t, page_size / word_bits> words_{};
};

}  // namespace dosx::memory
