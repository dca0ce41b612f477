#pragma once

#include "dosx/cpu/instruction.h"

namespace dosx::cpu {

// What an x87 instruction needs around the host instruction of the same encoding.
struct X87Form {
  // clang-format off
  enum class Kind : uint8_t {
    invalid,
    compute, load, store,  // The host's instruction does all the work.
    load_control, store_control, store_status, clear_exceptions, initialise, ignored,
    load_environment, store_environment, restore, save,
  };
  // clang-format on
  Kind kind = Kind::invalid;
  uint8_t size = 0;  // Of the memory operand, where that is fixed.

  bool is_arithmetic() const { return kind >= Kind::compute && kind <= Kind::store; }
  bool waits() const {
    return is_arithmetic() || kind == Kind::load_control || kind == Kind::load_environment ||
           kind == Kind::restore;
  }
};

X87Form x87_form(const Instruction& instruction);

// The 11 bits that an environment keeps of the last instruction.
inline uint16_t x87_opcode(const Instruction& instruction) {
  return static_cast<uint16_t>((instruction.opcode & 7) << 8 | instruction.modrm);
}

}  // namespace dosx::cpu
