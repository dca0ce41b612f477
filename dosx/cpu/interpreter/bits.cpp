// Shifts, rotations, and tests and searches of single bits.

#include <bit>

#include "dosx/cpu/interpreter/flags.h"

namespace dosx::cpu {
namespace {

constexpr uint32_t carry_and_overflow(bool carry, bool overflow) {
  return flag_if(carry, flag::carry) | flag_if(overflow, flag::overflow);
}

template <typename T>
T rotated(Op op, T value, uint32_t count, uint32_t& flags) {
  const bool through_carry = op == Op::rcl || op == Op::rcr;
  const bool left = op == Op::rol || op == Op::rcl;
  const uint32_t width = bits_of<T> + (through_carry ? 1 : 0);
  const uint64_t ring = value | (through_carry ? uint64_t{flags & flag::carry} << bits_of<T> : 0);
  const uint32_t turn = left ? count % width : width - count % width;
  const uint64_t wide = ring << turn | ring >> (width - turn);
  const bool top = sign_of<T>(wide);
  const bool carry = through_carry ? sign_of<T>(wide >> 1) : left ? (wide & 1) != 0 : top;
  flags = (flags & ~(flag::carry | flag::overflow)) |
          carry_and_overflow(carry, top != (left ? carry : sign_of<T>(wide << 1)));
  return static_cast<T>(wide);
}

template <typename T>
T shifted(Op op, T value, uint32_t count, uint32_t& flags) {
  if (op == Op::shl || op == Op::sal) {
    const uint64_t wide = uint64_t{value} << count;
    const bool carry = sign_of<T>(wide >> 1);
    return with_flags(static_cast<T>(wide), flags,
                      carry_and_overflow(carry, carry != sign_of<T>(wide)));
  }
  const int64_t extended =
      op == Op::sar ? static_cast<std::make_signed_t<T>>(value) : int64_t{value};
  const auto almost = static_cast<uint64_t>(extended >> (count - 1));
  return with_flags(static_cast<T>(almost >> 1), flags,
                    carry_and_overflow((almost & 1) != 0, op == Op::shr && sign_of<T>(almost)));
}

template <typename T>
void shift(Processor& cpu, const Instruction& in) {
  const uint32_t count = get<uint8_t>(cpu, in, in.source) & 31;
  modify<T>(cpu, in, [&](T value, uint32_t& flags) {
    if (count == 0) return value;
    return in.op < Op::shl ? rotated(in.op, value, count, flags)
                           : shifted(in.op, value, count, flags);
  });
}

template <typename T>
void shift_double(Processor& cpu, const Instruction& in) {
  const int count = get<uint8_t>(cpu, in, in.third) & 31;
  const uint64_t filler = cpu.reg<T>(in.source.reg);
  modify<T>(cpu, in, [&](T value, uint32_t& flags) {
    if (count == 0) return value;
    // The pair repeats to fill 64 bits, which defines a 16-bit shift by more than 16.
    uint64_t ring = filler << bits_of<T> | value;
    if (sizeof(T) == 2) ring |= ring << 32;
    const bool left = in.op == Op::shld;
    ring = left ? std::rotl(ring, count) : std::rotr(ring, count);
    const bool carry = left ? sign_of<T>(ring >> 1) : sign_of<uint64_t>(ring);
    return with_flags(static_cast<T>(ring), flags,
                      carry_and_overflow(carry, sign_of<T>(ring ^ value)));
  });
}

template <typename T>
void test_bit(Processor& cpu, const Instruction& in) {
  const T number = get<T>(cpu, in, in.source);
  const auto bit = static_cast<T>(1U << number % bits_of<T>);
  // A bit number in a register reaches beyond a memory operand, in either direction.
  const int32_t bytes = static_cast<std::make_signed_t<T>>(number) >> 3;
  const uint32_t beyond =
      in.source.is_reg() ? static_cast<uint32_t>(bytes) & -uint32_t{sizeof(T)} : 0;
  if (in.op == Op::bt) {
    const T value = in.target.is_reg()
                        ? cpu.reg<T>(in.target.reg)
                        : cpu.read<T>(in.seg, (cpu.offset_of(in) + beyond) & in.address_mask);
    return cpu.regs.set_flags(flag::carry, (value & bit) != 0);
  }
  const auto change = [&](T value, uint32_t& flags) {
    flags = (flags & ~flag::carry) | flag_if((value & bit) != 0, flag::carry);
    return static_cast<T>(in.op == Op::bts   ? value | bit
                          : in.op == Op::btr ? value & ~bit
                                             : value ^ bit);
  };
  modify<T>(cpu, in, change, beyond);
}

template <typename T>
void scan_bits(Processor& cpu, const Instruction& in) {
  const T value = get<T>(cpu, in, in.source);
  cpu.regs.set_flags(flag::zero, value == 0);
  if (value == 0) return;
  const int found =
      in.op == Op::bsf ? std::countr_zero(value) : 31 - std::countl_zero(uint32_t{value});
  cpu.set_reg(in.target.reg, static_cast<T>(found));
}

}  // namespace

Handler bit_handler(const Instruction& in) {
  if (in.op >= Op::rol && in.op <= Op::sar) {
    return by_size(in, []<typename T>(T) { return shift<T>; });
  }
  switch (in.op) {
    case Op::shld:
    case Op::shrd: return by_wide_size(in, []<typename T>(T) { return shift_double<T>; });
    case Op::bt:
    case Op::bts:
    case Op::btr:
    case Op::btc: return by_wide_size(in, []<typename T>(T) { return test_bit<T>; });
    case Op::bsf:
    case Op::bsr: return by_wide_size(in, []<typename T>(T) { return scan_bits<T>; });
    default: return nullptr;
  }
}

}  // namespace dosx::cpu
