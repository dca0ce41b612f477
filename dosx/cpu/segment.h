#pragma once

#include <array>

#include "dosx/cpu/cpu.h"

namespace dosx::cpu {

// A segment register with its hidden part.
struct Segment {
  static constexpr uint32_t real_span = 0x10000;

  uint32_t base = 0;
  uint32_t first = 0;  // The lowest valid offset, which is 0 unless the segment expands down.
  // By Access: how many offsets from `first` on allow it.
  std::array<uint64_t, 2> span{real_span, real_span};
  uint64_t extent = real_span;  // The same, whatever the rights.
  uint16_t selector = 0;
  bool big = false;

  static Segment real(uint16_t paragraph) {
    return {.base = uint32_t{paragraph} << 4, .selector = paragraph};
  }
  static Segment null(Selector selector) {
    return {.span = {}, .extent = 0, .selector = selector.value};
  }
  static Segment described(Selector selector, const Descriptor& descriptor);

  // How many bytes from `offset` on allow the access. Not positive if none do.
  int64_t room(uint32_t offset, Access access) const {
    return static_cast<int64_t>(span[static_cast<uint8_t>(access)]) - (offset - first);
  }
  uint32_t pointer_mask() const { return big ? ~0U : 0xFFFF; }
};

}  // namespace dosx::cpu
