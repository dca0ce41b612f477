#pragma once

#include <cstdint>

#include "dosx/cpu/registers.h"

namespace dosx::cpu {

inline constexpr uint32_t max_instruction_length = 15;

// clang-format off
enum class Op : uint8_t {
  invalid, too_long,
  // These two rows are in the order of their encodings.
  add, bit_or, adc, sbb, bit_and, sub, bit_xor, cmp,
  rol, ror, rcl, rcr, shl, shr, sal, sar,
  test, inc, dec, bit_not, neg, mul, imul, div, idiv, imul_into, imul_immediate, xadd, cmpxchg,
  shld, shrd, bt, bts, btr, btc, bsf, bsr,
  daa, das, aaa, aas, aam, aad,
  nop, mov, movzx8, movzx16, movsx8, movsx16, lea, xchg, bswap, cbw, cwd, xlat, setcc, salc,
  lahf, sahf, cmc, clc, stc, cld, std, cli, sti,
  push, pop, pusha, popa, pushf, popf, enter, leave,
  read_segment, load_segment, push_segment, pop_segment, load_pointer,
  jcc, jcxz, loop, loope, loopne, jmp, call, ret, jmp_indirect, call_indirect,
  jmp_far, call_far, ret_far, iret,
  interrupt, int3, into, icebp, bound, hlt, host_call,
  movs, cmps, stos, lods, scas, ins, outs, in, out,
  arpl, lar, lsl, verr, verw, sldt, str, sgdt, sidt, smsw, lmsw, clts,
  read_control, write_control, read_debug, write_debug, privileged, privileged_protected,
  x87, wait,
};
// clang-format on

constexpr bool ends_block(Op op) {
  return op <= Op::too_long || (op >= Op::jcc && op <= Op::host_call);
}

enum class Place : uint8_t { none, reg, memory, immediate, segment };
enum class Repeat : uint8_t { none, while_equal, while_unequal };

struct Operand {
  Place place = Place::none;
  uint8_t reg = 0;  // For Place::reg and Place::segment.

  bool is_memory() const { return place == Place::memory; }
  bool is_reg() const { return place == Place::reg; }
};

// The offset of a memory operand. A register that takes no part has the factor 0.
struct Address {
  uint32_t displacement = 0;
  uint8_t base = 0;
  uint8_t base_factor = 0;
  uint8_t index = 0;
  uint8_t index_factor = 0;
};

class Processor;
struct Instruction;
using Handler = void (*)(Processor&, const Instruction&);

// Depends on nothing but the bytes and the D bit of CS: not on the mode, nor on where it lies.
struct Instruction {
  Handler run = nullptr;
  Address address;
  uint32_t address_mask = 0;
  uint32_t immediate = 0;  // Sign-extended where the encoding says so; a branch's distance.
  uint16_t extra = 0;      // The selector of a far pointer, or the nesting level of ENTER.
  Op op = Op::invalid;
  uint8_t length = 0;
  uint8_t size = 0;  // Of the operation, in bytes.
  Operand target;
  Operand source;
  Operand third;
  Seg seg = Seg::ds;
  Repeat repeat = Repeat::none;
  uint8_t opcode = 0;  // Its last byte.
  uint8_t modrm = 0;

  uint8_t condition() const { return opcode & 15; }
  bool has_wide_address() const { return address_mask > 0xFFFF; }
  // Cuts a value to the size of the operation.
  uint32_t truncate(uint32_t value) const { return value & (~0U >> (32 - size * 8)); }
};

}  // namespace dosx::cpu
