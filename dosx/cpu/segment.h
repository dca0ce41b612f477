#pragma once

#include <array>

#include "dosx/cpu/cpu.h"

namespace dosx::cpu {

// A segment register with its hidden part.
struct Segment {
  static constexpr uint64_t all_offsets = uint64_t{1} << 32;
  static constexpr uint32_t real_extent = 0x10000;
  static constexpr uint8_t may_read = 1;
  static constexpr uint8_t may_write = 2;
  static constexpr uint8_t expands_down = 4;

  // By Access: an offset is good if adding this does not carry out of 32 bits. Generated code can
  // test that without touching the flags. Every offset of an expand-down segment carries.
  std::array<uint64_t, 2> bias{all_offsets - real_extent, all_offsets - real_extent};
  uint64_t extent = real_extent;  // The number of valid offsets.
  uint32_t base = 0;
  uint16_t selector = 0;
  bool big = false;
  uint8_t traits = may_read | may_write;

  static Segment real(uint16_t paragraph) {
    return {.base = uint32_t{paragraph} << 4, .selector = paragraph};
  }
  static Segment null(Selector selector) {
    return {
        .bias = {all_offsets, all_offsets}, .extent = 0, .selector = selector.value, .traits = 0};
  }
  static Segment described(Selector selector, const Descriptor& descriptor);

  bool operator==(const Segment&) const = default;
  uint32_t pointer_mask() const { return big ? ~0U : 0xFFFF; }
  bool permits(Access access) const {
    return (traits & (access == Access::read ? may_read : may_write)) != 0;
  }
  uint32_t first_offset() const {
    return (traits & expands_down) != 0 ? pointer_mask() + 1 - static_cast<uint32_t>(extent) : 0;
  }
  // How many bytes from `offset` on allow the access. Not positive if none do.
  int64_t room(uint32_t offset, Access access) const {
    return permits(access) ? static_cast<int64_t>(extent) - (offset - first_offset()) : 0;
  }
  bool allows(uint32_t offset, uint32_t size, Access access) const {
    return bias[static_cast<uint8_t>(access)] + offset + size <= all_offsets ||
           room(offset, access) >= size;
  }
};

}  // namespace dosx::cpu
