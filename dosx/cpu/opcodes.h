#pragma once

#include "dosx/cpu/instruction.h"

namespace dosx::cpu {

// How an operand is encoded. The suffix is its size: 8 or 16 bits, or none for the operand size.
// clang-format off
enum class Field : uint8_t {
  none,
  rm8, rm16, rm, memory, reg8, reg, segment, rm_as_reg,  // These need a ModR/M byte.
  opcode_reg8, opcode_reg, opcode_segment, al, ax, cl, dx, offset8, offset,
  imm8, imm16, imm, signed8, one, level, far_pointer, implied8,
};
// clang-format on

struct Encoding {
  Op op = Op::invalid;
  Field target = Field::none;
  Field source = Field::none;
  Field third = Field::none;
  uint8_t group = 0;  // If not 0, the ModR/M byte chooses the operation.
};

// Two-byte opcodes are numbered from here.
inline constexpr uint16_t escaped_opcodes = 0x100;

const Encoding& encoding_of(uint16_t opcode);
const Encoding& encoding_in_group(uint8_t group, uint8_t member);

}  // namespace dosx::cpu
