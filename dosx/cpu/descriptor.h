#pragma once

#include "dosx/memory/address.h"

namespace dosx::cpu {

// Byte 5 of a descriptor.
namespace rights {
inline constexpr uint8_t accessed = 0x01;
inline constexpr uint8_t writable = 0x02;     // Data.
inline constexpr uint8_t readable = 0x02;     // Code.
inline constexpr uint8_t expand_down = 0x04;  // Data.
inline constexpr uint8_t conforming = 0x04;   // Code.
inline constexpr uint8_t code = 0x08;
inline constexpr uint8_t segment = 0x10;  // Clear in gates and other system descriptors.
inline constexpr uint8_t dpl_shift = 5;
inline constexpr uint8_t present = 0x80;
}  // namespace rights

struct Descriptor {
  static constexpr uint8_t reserved_bit = 0x20;
  static constexpr uint8_t big_bit = 0x40;
  static constexpr uint8_t granular_bit = 0x80;

  uint16_t limit_low = 0;
  uint16_t base_low = 0;
  uint8_t base_middle = 0;
  uint8_t access = 0;
  uint8_t extended = 0;  // Limit bits 16-19 below the bits named above.
  uint8_t base_high = 0;

  constexpr Linear base() const {
    return {make_dword(make_word(base_high, base_middle), base_low)};
  }
  constexpr void set_base(Linear base) {
    base_low = low_word(base.value);
    base_middle = low_byte(base.value >> 16);
    base_high = low_byte(base.value >> 24);
  }
  // In bytes, whatever the granularity.
  constexpr uint32_t limit() const {
    const uint32_t units = make_dword(extended & 0x0F, limit_low);
    return (extended & granular_bit) != 0 ? units << page_shift | (page_size - 1) : units;
  }
  // From 1 MiB up, the limit is rounded up to the end of a page.
  constexpr void set_limit(uint32_t limit) {
    const bool granular = limit > 0xFFFFF;
    const uint32_t units = granular ? limit >> page_shift : limit;
    limit_low = low_word(units);
    extended = low_byte((extended & 0x70U) | (granular ? granular_bit : 0U) | units >> 16);
  }

  constexpr bool has(uint8_t bits) const { return (access & bits) == bits; }
  constexpr uint8_t dpl() const { return access >> rights::dpl_shift & 3; }
  constexpr bool is_present() const { return has(rights::present); }
  constexpr bool is_code() const { return has(rights::segment | rights::code); }
  constexpr bool is_data() const { return has(rights::segment) && !has(rights::code); }
  constexpr bool is_expand_down() const { return is_data() && has(rights::expand_down); }
  constexpr bool is_big() const { return (extended & big_bit) != 0; }
};
static_assert(sizeof(Descriptor) == 8);

}  // namespace dosx::cpu
