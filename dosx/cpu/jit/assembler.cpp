#include "dosx/cpu/jit/assembler.h"

namespace dosx::cpu::jit {
namespace {

constexpr uint8_t jrcxz_opcode = 0xE3;
constexpr uint8_t jmp_opcode = 0xE9;
constexpr uint8_t jmp_length = 5;

}  // namespace

Assembler::Assembler(const Processor& processor, const Frame& frame, std::span<uint8_t> buffer)
    : CodeGenerator(buffer.size(), buffer.data()), processor_(processor), frame_(frame) {}

void Assembler::begin(uint32_t origin) {
  resetSize();
  origin_ = origin;
  marks_.clear();
  fixups_.clear();
}

std::span<const uint8_t> Assembler::finish() {
  for (const Fixup& fixup : fixups_) {
    rewrite(fixup.position, code_of(fixup.mark) - (origin_ + fixup.position + 4), 4);
  }
  return {getCode(), getSize()};
}

Assembler::Mark Assembler::mark_at(uint32_t code) {
  marks_.push_back(code);
  return {static_cast<uint32_t>(marks_.size() - 1)};
}

void Assembler::distance_to(Mark to) {
  fixups_.push_back({static_cast<uint32_t>(getSize()), to});
  dd(0);
}

void Assembler::jump(Mark to) {
  db(jmp_opcode);
  distance_to(to);
}

void Assembler::jump_if(uint8_t condition, Mark to) {
  db(0x0F);
  db(0x80 + condition);
  distance_to(to);
}

void Assembler::call_to(Mark to) {
  db(0xE8);
  distance_to(to);
}

// JRCXZ reaches only 127 bytes. It leads to a JMP that is hidden in the operand of a long NOP, so
// the usual path takes no branch.
void Assembler::jump_if_rcx_zero(Mark to) {
  constexpr std::array<uint8_t, 5> start{jrcxz_opcode, 3, 0x0F, 0x1F, 0x84};
  db(start.data(), start.size());
  jump(to);
}

void Assembler::jump_if_ecx_zero(Mark to) {
  db(0x67);
  jump_if_rcx_zero(to);
}

void Assembler::jump_unless_rcx_zero(Mark to) {
  db(jrcxz_opcode);
  db(jmp_length);
  jump(to);
}

void Assembler::encode(uint32_t size, uint32_t opcode, uint8_t reg, const Rm& rm) {
  if (size == 2) db(0x66);
  if (const int rex = (reg >> 3) << 2 | (rm.index >> 3) << 1 | rm.base >> 3; rex != 0)
    db(0x40 | rex);
  if (opcode > 0xFF) db(0x0F);
  db(low_byte(opcode));
  const int middle = (reg & 7) << 3;
  const int base = rm.base & 7;
  if (!rm.is_memory) return db(0xC0 | middle | base);
  const bool is_short = rm.displacement + 0x80 < 0x100;
  const int mod = rm.displacement == 0 && base != 5 ? 0 : is_short ? 1 : 2;
  if (rm.index == Rm::no_index && base != 4) {
    db(mod << 6 | middle | base);
  } else {
    db(mod << 6 | middle | 4);
    db((rm.index & 7) << 3 | base);
  }
  if (mod != 0) immediate(is_short ? 1 : 4, rm.displacement);
}

}  // namespace dosx::cpu::jit
