#pragma once

#include <cstdint>
#include <type_traits>

namespace dosx::pc {

constexpr bool has(uint32_t value, uint32_t mask) { return (value & mask) != 0; }

// `value` with the bits of `mask` set or cleared.
template <typename T>
constexpr T with(T value, std::type_identity_t<T> mask, bool on) {
  return static_cast<T>(on ? value | mask : value & ~mask);
}

constexpr uint8_t to_bcd(uint32_t value) {
  return static_cast<uint8_t>(value / 10 % 10 << 4 | value % 10);
}
constexpr uint32_t from_bcd(uint8_t value) { return (value >> 4) * 10U + (value & 0xFU); }

}  // namespace dosx::pc
