#pragma once

#include "dosx/cpu/interpreter/handlers.h"

// Arithmetic that also updates a copy of EFLAGS.
namespace dosx::cpu {

constexpr uint32_t flag_if(bool condition, uint32_t mask) { return condition ? mask : 0; }

template <typename T>
constexpr bool sign_of(uint64_t value) {
  return (value >> (bits_of<T> - 1) & 1) != 0;
}

// Sets SF, ZF and PF by `result`, and the other arithmetic flags as in `others`.
template <typename T>
T with_flags(T result, uint32_t& flags, uint32_t others = 0) {
  flags = (flags & ~flag::arithmetic) | others | flag_if(sign_of<T>(result), flag::sign) |
          flag_if(result == 0, flag::zero) |
          flag_if(__builtin_parity(low_byte(result)) == 0, flag::parity);
  return result;
}

// `wide` is a sum or difference of `a` and `b` that has not been cut to size.
template <typename T>
T with_carries(uint64_t wide, T a, T b, uint32_t& flags) {
  const uint64_t carries = wide ^ a ^ b;
  const auto out = static_cast<uint32_t>(wide >> bits_of<T> & 1);
  return with_flags(static_cast<T>(wide), flags,
                    out | (static_cast<uint32_t>(carries) & flag::adjust) |
                        flag_if(sign_of<T>(carries) != (out != 0), flag::overflow));
}

template <typename T>
T add(T a, T b, uint32_t& flags, uint32_t carry = 0) {
  return with_carries(uint64_t{a} + b + carry, a, b, flags);
}

template <typename T>
T subtract(T a, T b, uint32_t& flags, uint32_t borrow = 0) {
  return with_carries(uint64_t{a} - b - borrow, a, b, flags);
}

}  // namespace dosx::cpu
