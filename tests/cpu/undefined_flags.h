#pragma once

#include <optional>

#include "dosx/cpu/instruction.h"

namespace dosx::cpu {

inline bool has_undefined_result(const Instruction& in) {
  const bool is_double_shift = in.op == Op::shld || in.op == Op::shrd;
  const bool may_shift_too_far = in.third.is_reg() || (in.immediate & 31) > 15;
  return in.size == 2 && (in.op == Op::bswap || (is_double_shift && may_shift_too_far));
}

// The flags that the manuals leave undefined. Without `cl`, a count in CL may be anything.
inline uint32_t undefined_flags(const Instruction& in, std::optional<uint8_t> cl = {}) {
  using namespace flag;
  const Operand counter = in.op == Op::shld || in.op == Op::shrd ? in.third : in.source;
  const uint32_t count = (counter.is_reg() ? cl.value_or(31) : in.immediate) & 31;
  const uint32_t unless_one = count > 1 ? flag::overflow : 0;
  switch (in.op) {
    case Op::rol:
    case Op::ror:
    case Op::rcl:
    case Op::rcr: return unless_one;
    case Op::shl:
    case Op::sal:
    case Op::shr:
    case Op::sar:
    case Op::shld:
    case Op::shrd: return adjust | unless_one | (count >= in.size * 8U ? carry : 0);
    case Op::mul:
    case Op::imul:
    case Op::imul_into:
    case Op::imul_immediate: return sign | zero | adjust | parity;
    case Op::div:
    case Op::idiv: return arithmetic;
    case Op::bt:
    case Op::bts:
    case Op::btr:
    case Op::btc: return arithmetic & ~(carry | zero);
    case Op::bsf:
    case Op::bsr: return arithmetic & ~zero;
    case Op::daa:
    case Op::das: return flag::overflow;
    case Op::aaa:
    case Op::aas: return arithmetic & ~(carry | adjust);
    case Op::aam:
    case Op::aad: return flag::overflow | adjust | carry;
    default: return 0;
  }
}

}  // namespace dosx::cpu
