// Arithmetic, moves and single string elements.

#include "dosx/cpu/jit/translator.h"

namespace dosx::cpu::jit {
namespace {

constexpr uint8_t guest_cx = static_cast<uint8_t>(Reg32::ecx);
constexpr uint8_t first_high_byte = static_cast<uint8_t>(Reg8::ah);

uint32_t row(Op op, Op first) { return static_cast<uint32_t>(op) - static_cast<uint32_t>(first); }

}  // namespace

// A `reg` with no place extends the opcode. AH to BH cannot be encoded together
// with R8 to R15, so an instruction that has one borrows RCX and RSI.
void Translator::emit_native(uint32_t opcode, Operand rm, Operand reg, uint32_t immediate_size) {
  const Instruction& in = instruction();
  const bool rm_is_byte = in.size == 1 || in.op == Op::movzx8 || in.op == Op::movsx8;
  const bool counts_by_cl =
      in.third.is_reg() || (in.op >= Op::rol && in.op <= Op::sar && in.source.is_reg());
  const bool has_high_byte = (rm_is_byte && rm.is_reg() && rm.reg >= first_high_byte) ||
                             (in.size == 1 && reg.is_reg() && reg.reg >= first_high_byte);
  const auto is_cx = [](Operand operand, bool is_byte) {
    return operand.is_reg() && (operand.reg & (is_byte ? 3 : 7)) == guest_cx;
  };
  const bool borrows_cx = has_high_byte && (is_cx(rm, rm_is_byte) || is_cx(reg, in.size == 1));
  const bool borrows_si = borrows_cx && rm.is_memory();
  const auto number = [&](uint8_t guest) { return has_high_byte ? guest : host_number(guest); };

  Rm place = rm.is_memory() ? locate(0) : Rm{number(rm.reg)};
  if (has_high_byte && rm.is_memory()) {
    if (borrows_si) mov(r11, rsi);
    const uint8_t pointer = borrows_si ? host_rsi : host_rcx;
    Xbyak::RegExp sum =
        Xbyak::Reg64(place.base) + static_cast<size_t>(static_cast<int32_t>(place.displacement));
    if (place.index != Rm::no_index) sum = sum + Xbyak::Reg64(place.index);
    lea(Xbyak::Reg64(pointer), ptr[sum]);
    place = {pointer, true};
  }
  if (borrows_cx || counts_by_cl) mov(ecx, r9d);
  encode(in.size, opcode, reg.is_reg() ? number(reg.reg) : reg.reg, place);
  immediate(immediate_size, in.immediate);
  if (borrows_cx) mov(r9d, ecx);
  if (borrows_si) mov(rsi, r11);
}

// The eight operations of the first rows, TEST and MOV, whose short forms have no ModR/M byte.
void Translator::emit_binary() {
  const Instruction& in = instruction();
  const uint32_t wide = in.size == 1 ? 0 : 1;
  const uint32_t operation = row(in.op, Op::add);
  if (in.source.place != Place::immediate) {
    const uint32_t opcode = (in.op == Op::mov    ? 0x88
                             : in.op == Op::test ? 0x84
                                                 : operation * 8) +
                            wide;
    return in.source.is_memory() ? emit_native(opcode + 2, in.source, in.target)
                                 : emit_native(opcode, in.target, in.source);
  }
  if (in.op > Op::cmp) return emit_extended((in.op == Op::mov ? 0xC6 : 0xF6) + wide, 0, in.size);
  const bool is_short = wide != 0 && in.truncate(in.immediate + 0x80) < 0x100;
  emit_extended(is_short ? 0x83 : 0x80 + wide, low_byte(operation), is_short ? 1 : in.size);
}

void Translator::emit_extended(uint32_t opcode, uint8_t extension, uint32_t immediate_size) {
  emit_native(opcode, instruction().target, {Place::none, extension}, immediate_size);
}

// Into R11, without sign.
void Translator::load_divisor() {
  const Instruction& in = instruction();
  if (in.size == 1 && in.target.is_reg() && in.target.reg >= first_high_byte) {
    rorx(r11d, host(in.target.reg & 3).cvt32(), 8);
    movzx(r11d, r11b);
  } else {
    load(host_r11, operand_rm(in.target), in.size);
  }
}

// The host would raise a signal where the guest faults, so the quotient must be known to fit.
void Translator::emit_divide() {
  const Instruction& in = instruction();
  load_divisor();
  in.size == 1 ? movzx(ecx, ah) : load(host_rcx, {host_rdx}, in.size);
  not_(rcx);
  lea(rcx, ptr[rcx + r11]);
  rorx(rcx, rcx, 32);
  not_(ecx);
  jump_if_rcx_zero(slow());
  encode(in.size, in.opcode, in.modrm >> 3 & 7, {host_r11});
}

// A signed quotient fits if the divisor is neither 0 nor -1, and the upper half of the dividend
// only extends the sign of the lower. Compilers make nothing else.
void Translator::emit_signed_divide() {
  const Instruction& in = instruction();
  load_divisor();
  if (in.size == 2) movsx(r11d, r11w);
  mov(ecx, r11d);
  jump_if_rcx_zero(slow());
  not_(ecx);
  jump_if_rcx_zero(slow());
  in.size == 2 ? movsx(rcx, ax) : movsxd(rcx, eax);
  rorx(rcx, rcx, 32);
  not_(ecx);
  lea(ecx, ptr[rcx + rdx + 1]);
  if (in.size == 2) movzx(ecx, cx);
  jump_unless_rcx_zero(slow());
  encode(in.size, in.opcode, in.modrm >> 3 & 7, {host_r11});
}

// The host's XCHG with memory takes a bus lock.
void Translator::emit_exchange() {
  const Instruction& in = instruction();
  if (!in.target.is_memory()) return emit_native(in.size == 1 ? 0x86 : 0x87, in.target, in.source);
  const Rm place = locate(0);
  load(host_r11, place, in.size);
  store(place, host_number(in.source.reg), in.size);
  set_guest(in.source.reg, host_r11, in.size);
}

bool Translator::emit_arithmetic() {
  const Instruction& in = instruction();
  const uint32_t wide = in.size == 1 ? 0 : 1;
  const uint32_t escaped = 0x0F00U | in.opcode;
  const uint8_t middle = in.modrm >> 3 & 7;
  const auto immediate_size = [](Operand operand) {
    return operand.place == Place::immediate ? 1U : 0U;
  };
  if ((in.op >= Op::add && in.op <= Op::cmp) || in.op == Op::test || in.op == Op::mov) {
    emit_binary();
    return true;
  }
  if (in.op >= Op::rol && in.op <= Op::sar) {
    const bool by_constant = in.opcode == 0xC0 + wide;
    emit_extended(in.opcode, in.op == Op::sal ? 4 : middle, by_constant ? 1 : 0);
    return true;
  }
  switch (in.op) {
    case Op::inc:
    case Op::dec: emit_extended(0xFE + wide, low_byte(row(in.op, Op::inc))); break;
    case Op::bit_not:
    case Op::neg:
    case Op::mul:
    case Op::imul: emit_extended(in.opcode, middle); break;
    case Op::div: emit_divide(); break;
    case Op::idiv: emit_signed_divide(); break;
    case Op::imul_immediate:
      emit_native(in.opcode, in.source, in.target, in.opcode == 0x69 ? in.size : 1);
      break;
    case Op::imul_into:
    case Op::bsf:
    case Op::bsr:
    case Op::movzx8:
    case Op::movzx16:
    case Op::movsx8:
    case Op::movsx16: emit_native(escaped, in.source, in.target); break;
    case Op::xadd:
    case Op::cmpxchg:
    case Op::shld:
    case Op::shrd: emit_native(escaped, in.target, in.source, immediate_size(in.third)); break;
    case Op::bt:
    case Op::bts:
    case Op::btr:
    case Op::btc:
      in.source.is_reg() ? emit_native(escaped, in.target, in.source)
                         : emit_extended(escaped, middle, 1);
      break;
    case Op::setcc: emit_extended(escaped, 0); break;
    default: return false;
  }
  return true;
}

void Translator::change_flags(FlagTable table) {
  movzx(ecx, cpu_flags_byte());
  movzx(ecx, byte[in_frame(&frame_.flag_tables[index_of(table)]) + rcx]);
  mov(cpu_flags_byte(), cl);
}

void Translator::emit_string() {
  const Instruction& in = instruction();
  const uint32_t wide = in.size == 1 ? 0 : 1;
  const bool both = step().use_count == 2;
  if (both) load(host_r11, locate(0), in.size);
  const uint32_t opcode = in.op == Op::lods                        ? 0x8A
                          : in.op == Op::cmps || in.op == Op::scas ? 0x3A
                                                                   : 0x88;
  encode(in.size, opcode + wide, both ? host_r11 : 0, locate_last());
  movzx(ecx, cpu_flags_byte());
  movsx(rcx, byte[in_frame(&frame_.flag_tables[index_of(FlagTable::direction)]) + rcx]);
  for (const Use& use : std::span(step().uses).first(step().use_count)) {
    const Xbyak::Reg64 pointer = host(use.reach.address.base);
    lea(pointer.changeBit(use.reach.wide ? 32 : 16), ptr[pointer + rcx * in.size]);
  }
}

bool Translator::emit_move() {
  const Instruction& in = instruction();
  switch (in.op) {
    case Op::nop: break;
    case Op::lea: {
      const bool is_whole = in.size == 4;
      const Xbyak::Reg32 to = is_whole ? host(in.target.reg).cvt32() : ecx;
      emit_offset(to, {.address = in.address, .wide = in.has_wide_address() || !is_whole});
      if (!is_whole) set_guest(in.target.reg, host_rcx, in.size);
      break;
    }
    case Op::xchg: emit_exchange(); break;
    case Op::bswap: bswap(host(in.target.reg).cvt32()); break;
    case Op::xlat: encode(1, 0x8A, 0, locate(0)); break;
    case Op::cbw:
    case Op::cwd:
      if (in.size == 2) db(0x66);
      [[fallthrough]];
    case Op::lahf:
    case Op::sahf:
    case Op::cmc:
    case Op::clc:
    case Op::stc: db(in.opcode); break;
    case Op::cld: change_flags(FlagTable::cld); break;
    case Op::std: change_flags(FlagTable::std); break;
    case Op::cli: change_flags(FlagTable::cli); break;
    case Op::sti:
      movzx(ecx, byte[in_cpu(&processor_.interrupt_requested)]);
      jump_unless_rcx_zero(slow());
      change_flags(FlagTable::sti);
      break;
    case Op::movs:
    case Op::cmps:
    case Op::stos:
    case Op::lods:
    case Op::scas: emit_string(); break;
    default: return false;
  }
  return true;
}

}  // namespace dosx::cpu::jit
