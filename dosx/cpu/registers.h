#pragma once

#include <array>
#include <cstdint>

namespace dosx::cpu {

// Each in the order of its instruction encoding.
enum class Reg8 : uint8_t { al, cl, dl, bl, ah, ch, dh, bh };
enum class Reg16 : uint8_t { ax, cx, dx, bx, sp, bp, si, di };
enum class Reg32 : uint8_t { eax, ecx, edx, ebx, esp, ebp, esi, edi };
enum class Seg : uint8_t { es, cs, ss, ds, fs, gs };

// Lets service code say `call.get(bx)`.
namespace names {
using enum Reg8;
using enum Reg16;
using enum Reg32;
using enum Seg;
}  // namespace names

namespace flag {
inline constexpr uint32_t carry = 1U << 0;
inline constexpr uint32_t always_set = 1U << 1;
inline constexpr uint32_t parity = 1U << 2;
inline constexpr uint32_t adjust = 1U << 4;
inline constexpr uint32_t zero = 1U << 6;
inline constexpr uint32_t sign = 1U << 7;
inline constexpr uint32_t trap = 1U << 8;
inline constexpr uint32_t interrupt = 1U << 9;
inline constexpr uint32_t direction = 1U << 10;
inline constexpr uint32_t overflow = 1U << 11;
inline constexpr uint32_t iopl = 3U << 12;
inline constexpr uint32_t nested_task = 1U << 14;
inline constexpr uint32_t resume = 1U << 16;
inline constexpr uint32_t virtual_8086 = 1U << 17;
inline constexpr uint32_t alignment_check = 1U << 18;
inline constexpr uint32_t arithmetic = carry | parity | adjust | zero | sign | overflow;
}  // namespace flag

struct Registers {
  std::array<uint32_t, 8> general{};
  uint32_t eip = 0;
  uint32_t eflags = flag::always_set;

  uint32_t get(Reg32 reg) const { return general[static_cast<uint8_t>(reg)]; }
  uint16_t get(Reg16 reg) const { return static_cast<uint16_t>(get(static_cast<Reg32>(reg))); }
  uint8_t get(Reg8 reg) const {
    const auto index = static_cast<uint8_t>(reg);
    return static_cast<uint8_t>(general[index & 3] >> (index & 4) * 2);
  }

  void set(Reg32 reg, uint32_t value) { general[static_cast<uint8_t>(reg)] = value; }
  void set(Reg16 reg, uint16_t value) {
    uint32_t& whole = general[static_cast<uint8_t>(reg)];
    whole = (whole & 0xFFFF0000) | value;
  }
  void set(Reg8 reg, uint8_t value) {
    const auto index = static_cast<uint8_t>(reg);
    const int shift = (index & 4) * 2;
    uint32_t& whole = general[index & 3];
    whole = (whole & ~(0xFFU << shift)) | uint32_t{value} << shift;
  }

  bool test(uint32_t mask) const { return (eflags & mask) != 0; }
  void set_flags(uint32_t mask, bool on) { eflags = on ? eflags | mask : eflags & ~mask; }
};

}  // namespace dosx::cpu
