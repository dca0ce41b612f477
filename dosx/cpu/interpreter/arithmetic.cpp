#include <limits>

#include "dosx/cpu/interpreter/flags.h"

namespace dosx::cpu {
namespace {

template <Op Kind>
struct Binary {
  template <typename T>
  static T compute(T a, T b, uint32_t& flags) {
    switch (Kind) {
      case Op::add: return add(a, b, flags);
      case Op::adc: return add(a, b, flags, flags & flag::carry);
      case Op::sbb: return subtract(a, b, flags, flags & flag::carry);
      case Op::sub:
      case Op::cmp: return subtract(a, b, flags);
      case Op::bit_or: return with_flags<T>(a | b, flags);
      case Op::bit_xor: return with_flags<T>(a ^ b, flags);
      default: return with_flags<T>(a & b, flags);
    }
  }

  template <typename T, Place Target, Place Source>
  static void run(Processor& cpu, const Instruction& in) {
    const T b = get<T, Source>(cpu, in, in.source);
    if constexpr (Kind == Op::cmp || Kind == Op::test) {
      compute(get<T, Target>(cpu, in, in.target), b, cpu.regs.eflags);
    } else {
      modify<T, Target>(cpu, in, [b](T a, uint32_t& flags) { return compute(a, b, flags); });
    }
  }
};

template <typename T, Op Kind>
void unary(Processor& cpu, const Instruction& in) {
  modify<T>(cpu, in, [](T a, uint32_t& flags) {
    if (Kind == Op::bit_not) return static_cast<T>(~a);
    if (Kind == Op::neg) return subtract<T>(0, a, flags);
    const uint32_t carry = flags & flag::carry;
    const T result = Kind == Op::inc ? add<T>(a, 1, flags) : subtract<T>(a, 1, flags);
    flags = (flags & ~flag::carry) | carry;
    return result;
  });
}

template <Op Kind>
Handler unary_handler(const Instruction& in) {
  return by_size(in, []<typename T>(T) { return unary<T, Kind>; });
}

template <typename T>
int64_t signed_value(T value) {
  return static_cast<std::make_signed_t<T>>(value);
}

// AH, DX or EDX.
template <typename T>
constexpr uint8_t upper_half = sizeof(T) == 1 ? 4 : 2;

template <typename T>
uint64_t product(Processor& cpu, T a, T b, bool is_signed) {
  const uint64_t whole =
      is_signed ? static_cast<uint64_t>(signed_value(a) * signed_value(b)) : uint64_t{a} * b;
  const auto low = static_cast<T>(whole);
  const bool fits = whole == (is_signed ? static_cast<uint64_t>(signed_value(low)) : low);
  with_flags(low, cpu.regs.eflags, flag_if(!fits, flag::carry | flag::overflow));
  return whole;
}

template <typename T>
void multiply(Processor& cpu, const Instruction& in) {
  const uint64_t whole = product(cpu, cpu.reg<T>(0), get<T>(cpu, in, in.target), in.op == Op::imul);
  cpu.set_reg(0, static_cast<T>(whole));
  cpu.set_reg(upper_half<T>, static_cast<T>(whole >> bits_of<T>));
}

template <typename T>
void multiply_into(Processor& cpu, const Instruction& in) {
  const T factor = get<T>(cpu, in, in.op == Op::imul_into ? in.target : in.third);
  cpu.set_reg(in.target.reg,
              static_cast<T>(product(cpu, get<T>(cpu, in, in.source), factor, true)));
}

[[noreturn]] void refuse_division(bool by_zero) {
  raise(Exception::divide_error, by_zero ? "division by zero" : "the quotient is too large");
}

template <typename T>
void divide(Processor& cpu, const Instruction& in) {
  const T divisor = get<T>(cpu, in, in.target);
  const T high = cpu.reg<T>(upper_half<T>);
  if (high >= divisor) refuse_division(divisor == 0);
  const uint64_t dividend = uint64_t{high} << bits_of<T> | cpu.reg<T>(0);
  cpu.set_reg(0, static_cast<T>(dividend / divisor));
  // The flags are undefined, but programs take a CPU that leaves them alone for a Cyrix.
  cpu.set_reg(upper_half<T>,
              with_flags(static_cast<T>(dividend % divisor), cpu.regs.eflags, flag::adjust));
}

template <typename T>
void divide_signed(Processor& cpu, const Instruction& in) {
  const int64_t divisor = signed_value(get<T>(cpu, in, in.target));
  const int64_t dividend = signed_value(cpu.reg<T>(upper_half<T>)) << bits_of<T> | cpu.reg<T>(0);
  if (divisor == 0 || dividend == std::numeric_limits<int64_t>::min()) {
    refuse_division(divisor == 0);
  }
  const int64_t quotient = dividend / divisor;
  if (quotient != signed_value(static_cast<T>(quotient))) refuse_division(false);
  cpu.set_reg(0, static_cast<T>(quotient));
  cpu.set_reg(upper_half<T>, static_cast<T>(dividend % divisor));
}

template <typename T>
void exchange_and_add(Processor& cpu, const Instruction& in) {
  T old = 0;
  modify<T>(cpu, in, [&](T a, uint32_t& flags) {
    old = a;
    return add(a, cpu.reg<T>(in.source.reg), flags);
  });
  if (in.target.is_memory() || in.target.reg != in.source.reg) cpu.set_reg(in.source.reg, old);
}

template <typename T>
void compare_and_exchange(Processor& cpu, const Instruction& in) {
  const T expected = cpu.reg<T>(0);
  T old = 0;
  modify<T>(cpu, in, [&](T a, uint32_t& flags) {
    old = a;
    return subtract(expected, a, flags) == 0 ? cpu.reg<T>(in.source.reg) : a;
  });
  if (old != expected) cpu.set_reg(0, old);
}

bool low_digit_overflowed(const Registers& regs) {
  return (regs.get(Reg8::al) & 15) > 9 || regs.test(flag::adjust);
}

void adjust_packed(Processor& cpu, const Instruction& in) {
  Registers& regs = cpu.regs;
  const uint8_t before = regs.get(Reg8::al);
  const bool low = low_digit_overflowed(regs);
  const bool high = before > 0x99 || regs.test(flag::carry);
  const uint32_t correction = (low ? 0x06 : 0) + (high ? 0x60 : 0);
  const bool carry = high || (in.op == Op::das && low && before < 6);
  const uint8_t result = low_byte(in.op == Op::daa ? before + correction : before - correction);
  regs.set(Reg8::al, with_flags(result, regs.eflags,
                                flag_if(low, flag::adjust) | flag_if(carry, flag::carry)));
}

void adjust_unpacked(Processor& cpu, const Instruction& in) {
  Registers& regs = cpu.regs;
  const bool low = low_digit_overflowed(regs);
  uint32_t value = regs.get(Reg16::ax);
  if (low) value = in.op == Op::aaa ? value + 0x106 : value - 0x106;
  regs.set(Reg16::ax, low_word(value & 0xFF0F));
  with_flags(regs.get(Reg8::al), regs.eflags, flag_if(low, flag::adjust | flag::carry));
}

void split_digits(Processor& cpu, const Instruction& in) {
  if (in.immediate == 0) refuse_division(true);
  const uint8_t value = cpu.regs.get(Reg8::al);
  cpu.regs.set(Reg8::ah, low_byte(value / in.immediate));
  cpu.regs.set(Reg8::al, with_flags(low_byte(value % in.immediate), cpu.regs.eflags));
}

void join_digits(Processor& cpu, const Instruction& in) {
  const uint8_t tens = low_byte(cpu.regs.get(Reg8::ah) * in.immediate);
  cpu.regs.set(Reg16::ax, add(cpu.regs.get(Reg8::al), tens, cpu.regs.eflags));
}

}  // namespace

Handler arithmetic_handler(const Instruction& in) {
  switch (in.op) {
    case Op::add: return by_form<Binary<Op::add>>(in);
    case Op::bit_or: return by_form<Binary<Op::bit_or>>(in);
    case Op::adc: return by_form<Binary<Op::adc>>(in);
    case Op::sbb: return by_form<Binary<Op::sbb>>(in);
    case Op::bit_and: return by_form<Binary<Op::bit_and>>(in);
    case Op::sub: return by_form<Binary<Op::sub>>(in);
    case Op::bit_xor: return by_form<Binary<Op::bit_xor>>(in);
    case Op::cmp: return by_form<Binary<Op::cmp>>(in);
    case Op::test: return by_form<Binary<Op::test>>(in);
    case Op::inc: return unary_handler<Op::inc>(in);
    case Op::dec: return unary_handler<Op::dec>(in);
    case Op::bit_not: return unary_handler<Op::bit_not>(in);
    case Op::neg: return unary_handler<Op::neg>(in);
    case Op::mul:
    case Op::imul: return by_size(in, []<typename T>(T) { return multiply<T>; });
    case Op::imul_into:
    case Op::imul_immediate:
      return by_wide_size(in, []<typename T>(T) { return multiply_into<T>; });
    case Op::div: return by_size(in, []<typename T>(T) { return divide<T>; });
    case Op::idiv: return by_size(in, []<typename T>(T) { return divide_signed<T>; });
    case Op::xadd: return by_size(in, []<typename T>(T) { return exchange_and_add<T>; });
    case Op::cmpxchg: return by_size(in, []<typename T>(T) { return compare_and_exchange<T>; });
    case Op::daa:
    case Op::das: return adjust_packed;
    case Op::aaa:
    case Op::aas: return adjust_unpacked;
    case Op::aam: return split_digits;
    case Op::aad: return join_digits;
    default: return nullptr;
  }
}

}  // namespace dosx::cpu
