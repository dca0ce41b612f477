// The 486's opcode map.

#include "dosx/cpu/opcodes.h"

#include <array>

namespace dosx::cpu {
namespace {

class OpcodeMap {
 public:
  constexpr OpcodeMap() {
    add_arithmetic();
    add_moves();
    add_control();
    add_system();
  }

  std::array<Encoding, 0x200> opcodes{};
  std::array<std::array<Encoding, 8>, 24> groups{};

 private:
  using enum Field;

  static constexpr Op nth(Op first, int n) { return static_cast<Op>(static_cast<int>(first) + n); }

  constexpr void set(int opcode, Encoding encoding, int count = 1) {
    for (int i = opcode; i < opcode + count; ++i) opcodes[static_cast<size_t>(i)] = encoding;
  }
  constexpr void group(int opcode, const std::array<Encoding, 8>& members) {
    groups[++group_count_] = members;
    set(opcode, {.group = group_count_});
  }
  constexpr void row_group(int opcode, Op first, Field target, Field source) {
    std::array<Encoding, 8> members{};
    for (uint8_t i = 0; i < 8; ++i) members[i] = {nth(first, i), target, source};
    group(opcode, members);
  }
  constexpr void unary_group(int opcode, Field target, Field mask) {
    group(opcode, {{{Op::test, target, mask},
                    {Op::test, target, mask},
                    {Op::bit_not, target},
                    {Op::neg, target},
                    {Op::mul, target},
                    {Op::imul, target},
                    {Op::div, target},
                    {Op::idiv, target}}});
  }
  // An operation that names no operand, as a byte and at the operand size.
  constexpr void pair(int opcode, Op op) {
    set(opcode, {op, implied8});
    set(opcode + 1, {op});
  }

  constexpr void add_arithmetic() {
    for (int i = 0; i < 8; ++i) {
      const Op op = nth(Op::add, i);
      set(i * 8, {op, rm8, reg8});
      set(i * 8 + 1, {op, rm, reg});
      set(i * 8 + 2, {op, reg8, rm8});
      set(i * 8 + 3, {op, reg, rm});
      set(i * 8 + 4, {op, al, imm8});
      set(i * 8 + 5, {op, ax, imm});
    }
    set(0x27, {Op::daa});
    set(0x2F, {Op::das});
    set(0x37, {Op::aaa});
    set(0x3F, {Op::aas});
    set(0x40, {Op::inc, opcode_reg}, 8);
    set(0x48, {Op::dec, opcode_reg}, 8);
    set(0x69, {Op::imul_immediate, reg, rm, imm});
    set(0x6B, {Op::imul_immediate, reg, rm, signed8});
    row_group(0x80, Op::add, rm8, imm8);
    row_group(0x81, Op::add, rm, imm);
    row_group(0x82, Op::add, rm8, imm8);
    row_group(0x83, Op::add, rm, signed8);
    set(0x84, {Op::test, rm8, reg8});
    set(0x85, {Op::test, rm, reg});
    set(0xA8, {Op::test, al, imm8});
    set(0xA9, {Op::test, ax, imm});
    row_group(0xC0, Op::rol, rm8, imm8);
    row_group(0xC1, Op::rol, rm, imm8);
    row_group(0xD0, Op::rol, rm8, one);
    row_group(0xD1, Op::rol, rm, one);
    row_group(0xD2, Op::rol, rm8, cl);
    row_group(0xD3, Op::rol, rm, cl);
    set(0xD4, {Op::aam, imm8});
    set(0xD5, {Op::aad, imm8});
    set(0xD8, {Op::x87, rm}, 8);
    set(0x9B, {Op::wait});
    unary_group(0xF6, rm8, imm8);
    unary_group(0xF7, rm, imm);
    group(0xFE, {{{Op::inc, rm8}, {Op::dec, rm8}}});
    set(0x1A3, {Op::bt, rm, reg});
    set(0x1A4, {Op::shld, rm, reg, imm8});
    set(0x1A5, {Op::shld, rm, reg, cl});
    set(0x1AB, {Op::bts, rm, reg});
    set(0x1AC, {Op::shrd, rm, reg, imm8});
    set(0x1AD, {Op::shrd, rm, reg, cl});
    set(0x1AF, {Op::imul_into, reg, rm});
    set(0x1B0, {Op::cmpxchg, rm8, reg8});
    set(0x1B1, {Op::cmpxchg, rm, reg});
    set(0x1B3, {Op::btr, rm, reg});
    group(0x1BA, {{{},
                   {},
                   {},
                   {},
                   {Op::bt, rm, imm8},
                   {Op::bts, rm, imm8},
                   {Op::btr, rm, imm8},
                   {Op::btc, rm, imm8}}});
    set(0x1BB, {Op::btc, rm, reg});
    set(0x1BC, {Op::bsf, reg, rm});
    set(0x1BD, {Op::bsr, reg, rm});
    set(0x1C0, {Op::xadd, rm8, reg8});
    set(0x1C1, {Op::xadd, rm, reg});
  }

  constexpr void add_moves() {
    for (const int opcode : {0x06, 0x0E, 0x16, 0x1E, 0x1A0, 0x1A8}) {
      set(opcode, {Op::push_segment, opcode_segment});
      if (opcode != 0x0E) set(opcode + 1, {Op::pop_segment, opcode_segment});
    }
    set(0x50, {Op::push, opcode_reg}, 8);
    set(0x58, {Op::pop, opcode_reg}, 8);
    set(0x60, {Op::pusha});
    set(0x61, {Op::popa});
    set(0x68, {Op::push, imm});
    set(0x6A, {Op::push, signed8});
    set(0x86, {Op::xchg, rm8, reg8});
    set(0x87, {Op::xchg, rm, reg});
    set(0x88, {Op::mov, rm8, reg8});
    set(0x89, {Op::mov, rm, reg});
    set(0x8A, {Op::mov, reg8, rm8});
    set(0x8B, {Op::mov, reg, rm});
    set(0x8C, {Op::read_segment, rm, segment});
    set(0x8D, {Op::lea, reg, memory});
    set(0x8E, {Op::load_segment, segment, rm16});
    group(0x8F, {{{Op::pop, rm}}});
    set(0x90, {Op::nop});
    set(0x91, {Op::xchg, opcode_reg, ax}, 7);
    set(0x98, {Op::cbw});
    set(0x99, {Op::cwd});
    set(0x9C, {Op::pushf});
    set(0x9D, {Op::popf});
    set(0x9E, {Op::sahf});
    set(0x9F, {Op::lahf});
    set(0xA0, {Op::mov, al, offset8});
    set(0xA1, {Op::mov, ax, offset});
    set(0xA2, {Op::mov, offset8, al});
    set(0xA3, {Op::mov, offset, ax});
    pair(0xA4, Op::movs);
    pair(0xA6, Op::cmps);
    pair(0xAA, Op::stos);
    pair(0xAC, Op::lods);
    pair(0xAE, Op::scas);
    set(0xB0, {Op::mov, opcode_reg8, imm8}, 8);
    set(0xB8, {Op::mov, opcode_reg, imm}, 8);
    for (const int opcode : {0xC4, 0xC5, 0x1B2, 0x1B4, 0x1B5}) {
      set(opcode, {Op::load_pointer, reg, memory, opcode_segment});
    }
    group(0xC6, {{{Op::mov, rm8, imm8}}});
    group(0xC7, {{{Op::mov, rm, imm}}});
    set(0xC8, {Op::enter, imm16, level});
    set(0xC9, {Op::leave});
    set(0xD6, {Op::salc});
    set(0xD7, {Op::xlat, implied8});
    set(0xF5, {Op::cmc});
    set(0xF8, {Op::clc});
    set(0xF9, {Op::stc});
    set(0xFA, {Op::cli});
    set(0xFB, {Op::sti});
    set(0xFC, {Op::cld});
    set(0xFD, {Op::std});
    set(0x190, {Op::setcc, rm8}, 16);
    set(0x1B6, {Op::movzx8, reg, rm8});
    set(0x1B7, {Op::movzx16, reg, rm16});
    set(0x1BE, {Op::movsx8, reg, rm8});
    set(0x1BF, {Op::movsx16, reg, rm16});
    set(0x1C8, {Op::bswap, opcode_reg}, 8);
  }

  constexpr void add_control() {
    set(0x62, {Op::bound, reg, memory});
    set(0x70, {Op::jcc, signed8}, 16);
    set(0x9A, {Op::call_far, far_pointer});
    set(0xC2, {Op::ret, imm16});
    set(0xC3, {Op::ret});
    set(0xCA, {Op::ret_far, imm16});
    set(0xCB, {Op::ret_far});
    set(0xCC, {Op::int3});
    set(0xCD, {Op::interrupt, imm8});
    set(0xCE, {Op::into});
    set(0xCF, {Op::iret});
    set(0xE0, {Op::loopne, signed8});
    set(0xE1, {Op::loope, signed8});
    set(0xE2, {Op::loop, signed8});
    set(0xE3, {Op::jcxz, signed8});
    set(0xE8, {Op::call, imm});
    set(0xE9, {Op::jmp, imm});
    set(0xEA, {Op::jmp_far, far_pointer});
    set(0xEB, {Op::jmp, signed8});
    set(0xF1, {Op::icebp});
    set(0xF4, {Op::hlt});
    group(0xFF, {{{Op::inc, rm},
                  {Op::dec, rm},
                  {Op::call_indirect, rm},
                  {Op::call_far, memory},
                  {Op::jmp_indirect, rm},
                  {Op::jmp_far, memory},
                  {Op::push, rm}}});
    set(0x104, {Op::host_call, imm16});
    set(0x180, {Op::jcc, imm}, 16);
  }

  constexpr void add_system() {
    set(0x63, {Op::arpl, rm16, reg});
    pair(0x6C, Op::ins);
    pair(0x6E, Op::outs);
    set(0xE4, {Op::in, al, imm8});
    set(0xE5, {Op::in, ax, imm8});
    set(0xE6, {Op::out, al, imm8});
    set(0xE7, {Op::out, ax, imm8});
    set(0xEC, {Op::in, al, dx});
    set(0xED, {Op::in, ax, dx});
    set(0xEE, {Op::out, al, dx});
    set(0xEF, {Op::out, ax, dx});
    group(0x100, {{{Op::sldt, rm},
                   {Op::str, rm},
                   {Op::privileged_protected, rm16},
                   {Op::privileged_protected, rm16},
                   {Op::verr, rm16},
                   {Op::verw, rm16}}});
    group(0x101, {{{Op::sgdt, memory},
                   {Op::sidt, memory},
                   {Op::privileged, memory},
                   {Op::privileged, memory},
                   {Op::smsw, rm},
                   {},
                   {Op::lmsw, rm16},
                   {Op::privileged, memory}}});
    set(0x102, {Op::lar, reg, rm16});
    set(0x103, {Op::lsl, reg, rm16});
    set(0x106, {Op::clts});
    set(0x108, {Op::privileged}, 2);
    set(0x120, {Op::read_control, rm_as_reg, reg});
    set(0x121, {Op::read_debug, rm_as_reg, reg});
    set(0x122, {Op::write_control, rm_as_reg, reg});
    set(0x123, {Op::write_debug, rm_as_reg, reg});
    set(0x124, {Op::privileged, rm_as_reg});
    set(0x126, {Op::privileged, rm_as_reg});
  }

  uint8_t group_count_ = 0;
};

constexpr OpcodeMap opcode_map;

}  // namespace

const Encoding& encoding_of(uint16_t opcode) { return opcode_map.opcodes[opcode]; }

const Encoding& encoding_in_group(uint8_t group, uint8_t member) {
  return opcode_map.groups[group][member];
}

}  // namespace dosx::cpu
