#pragma once

#include <compare>
#include <cstdint>

namespace dosx {

constexpr uint8_t low_byte(uint32_t value) { return static_cast<uint8_t>(value); }
constexpr uint8_t high_byte(uint16_t value) { return static_cast<uint8_t>(value >> 8); }
constexpr uint16_t low_word(uint32_t value) { return static_cast<uint16_t>(value); }
constexpr uint16_t high_word(uint32_t value) { return static_cast<uint16_t>(value >> 16); }
constexpr uint16_t make_word(uint8_t high, uint8_t low) { return low_word(high << 8 | low); }
constexpr uint32_t make_dword(uint16_t high, uint16_t low) { return uint32_t{high} << 16 | low; }

inline constexpr uint32_t page_shift = 12;
inline constexpr uint32_t page_size = 1U << page_shift;

// The number of pages that `bytes` fill.
constexpr uint32_t pages_for(uint32_t bytes) {
  return static_cast<uint32_t>((uint64_t{bytes} + page_size - 1) >> page_shift);
}

// An address in the guest's 4 GiB linear space. Arithmetic wraps, as on the CPU.
struct Linear {
  uint32_t value = 0;

  static constexpr Linear of_page(uint32_t page) { return {page << page_shift}; }
  constexpr uint32_t page() const { return value >> page_shift; }
  constexpr uint32_t page_offset() const { return value & (page_size - 1); }
  constexpr Linear operator+(uint32_t offset) const { return {value + offset}; }
  constexpr uint32_t operator-(Linear other) const { return value - other.value; }
  constexpr auto operator<=>(const Linear&) const = default;
};

#pragma pack(push, 1)

// A real-mode far pointer, laid out as the guest stores it.
struct RealPtr {
  uint16_t offset = 0;
  uint16_t segment = 0;

  static constexpr RealPtr at(uint16_t segment, uint16_t offset = 0) { return {offset, segment}; }
  constexpr Linear linear() const { return {uint32_t{segment} * 16 + offset}; }
  constexpr bool is_null() const { return segment == 0 && offset == 0; }
  constexpr RealPtr operator+(uint32_t bytes) const { return {low_word(offset + bytes), segment}; }
  constexpr bool operator==(const RealPtr&) const = default;
};
static_assert(sizeof(RealPtr) == 4);

struct Selector {
  uint16_t value = 0;

  constexpr uint16_t index() const { return value >> 3; }
  constexpr uint8_t rpl() const { return value & 3; }
  constexpr bool is_local() const { return (value & 4) != 0; }
  constexpr bool is_null() const { return value < 4; }
  constexpr bool operator==(const Selector&) const = default;
};

// A protected-mode far pointer, laid out as 32-bit guests store it.
struct FarAddress {
  uint32_t offset = 0;
  Selector selector;

  constexpr FarAddress operator+(uint32_t bytes) const { return {offset + bytes, selector}; }
  constexpr bool operator==(const FarAddress&) const = default;
};
static_assert(sizeof(FarAddress) == 6);

#pragma pack(pop)

}  // namespace dosx
