// Guest addresses: checking them, and turning them into host addresses.

#include "dosx/cpu/jit/open_memory.h"
#include "dosx/cpu/jit/translator.h"

namespace dosx::cpu::jit {
namespace {

size_t sign_extended(uint32_t value) { return static_cast<size_t>(static_cast<int32_t>(value)); }

bool is_absolute(const Address& address) {
  return address.base_factor == 0 && address.index_factor == 0;
}

}  // namespace

bool Translator::is_flat(const Reach& reach) const {
  return context_.is_flat() && reach.wide && (reach.seg == Seg::ds || reach.seg == Seg::ss) &&
         unit_.entries[entry_].block->flat_misses < flat_miss_limit;
}

Xbyak::RegExp Translator::sum_of(const Address& address, const Xbyak::Reg32& scratch) {
  Xbyak::RegExp sum(sign_extended(address.displacement));
  if (address.base_factor != 0) sum = sum + host(address.base);
  if (address.index_factor == 0) return sum;
  if (address.index != byte_index) return sum + host(address.index) * address.index_factor;
  movzx(scratch, al);
  return sum + scratch.cvt64();
}

void Translator::emit_offset(const Xbyak::Reg32& to, const Reach& reach) {
  const Address& address = reach.address;
  if (is_absolute(address)) {
    return mov(to, reach.wide ? address.displacement : low_word(address.displacement));
  }
  if (address.index_factor == 0 && address.displacement == 0) {
    const Xbyak::Reg64 base = host(address.base);
    return reach.wide ? mov(to, base.cvt32()) : movzx(to, base.cvt16());
  }
  lea(to, ptr[sum_of(address, to)]);
  if (!reach.wide) movzx(to, to.cvt16());
}

// R10 = the linear address of the offset in ECX.
void Translator::emit_linear(Seg seg) {
  mov(r10d, ptr[in_cpu(&processor_.segment(seg).base)]);
  lea(r10d, ptr[r10 + rcx]);
}

void Translator::emit_check(uint8_t number) {
  const Reach& reach = plan_.checks[number].reach;
  const Space space = is_flat(reach) ? Space::flat : Space::linear;
  const size_t access = index_of(reach.access);
  const Xbyak::RegExp map = in_frame(&frame_.maps[index_of(space)].whole[0][access]);
  const bool keeps_r10 = space == Space::flat && reach.address.index_factor == 0;
  if (space == Space::linear) {
    // The low bits of R11 become 0 if the range is within the segment.
    emit_offset(ecx, reach);
    mov(r11, ptr[in_cpu(&processor_.segment(reach.seg).bias[access])]);
    lea(r11, ptr[r11 + rcx + (reach.size - 1)]);
    rorx(r11, r11, 32);
    if (reach.composite && !reach.wide) {
      lea(r10d, ptr[rcx + (reach.size - 1)]);
      rorx(r10d, r10d, 16);
      lea(r11d, ptr[r11 + r10]);
    }
    emit_linear(reach.seg);
    shrx(ecx, r10d, r12d);
    movzx(ecx, byte[map + rcx * 2]);
    shrx(ecx, ecx, r11d);
  } else if (is_absolute(reach.address)) {
    movzx(ecx, byte[map + size_t{reach.address.displacement >> granule_shift} * 2]);
  } else {
    Xbyak::Reg32 offset = keeps_r10 ? ecx : r10d;
    if (keeps_r10 && reach.address.displacement == 0) {
      offset = host(reach.address.base).cvt32();
    } else {
      emit_offset(offset, reach);
    }
    shrx(ecx, offset, r12d);
    movzx(ecx, byte[map + rcx * 2]);
  }
  located_.reset();
  if (!keeps_r10 && !(space == Space::linear && context_.is_flat())) located_ = {number, 0};

  const Mark closed = new_mark();
  jump_if_rcx_zero(closed);
  const Mark passed = mark_at(here());
  const Mark failed = add_site({.has_check = true, .space = space, .access = reach.access});
  defer(closed, [=, this] {
    if (keeps_r10) emit_offset(r10d, reach);
    call_to(mark_at(routines_.room[index_of(space)][access]));
    lea(ecx, ptr[rcx + (0x100 - reach.size)]);
    movzx(ecx, ch);
    if (space == Space::linear) shrx(ecx, ecx, r11d);
    jump_if_rcx_zero(failed);
    jump(passed);
  });
}

Translator::Rm Translator::locate(uint8_t use, uint32_t further) {
  const auto& [reach, check, within] = step().uses[use];
  const Address& address = reach.address;
  const bool flat = is_flat(reach);
  if (flat && address.index_factor == 0) {
    if (address.base_factor == 0 && address.displacement < 0x7FFF0000) {
      return {host_r14, true, Rm::no_index, address.displacement + further};
    }
    if (address.base_factor != 0 && address.displacement + flat_margin < 2 * flat_margin) {
      return {host_r14, true, host_number(address.base), address.displacement + further};
    }
  }
  if (!located_ || located_->first != check) {
    emit_offset(flat ? r10d : ecx, reach);
    if (!flat) emit_linear(reach.seg);
    located_ = {check, within};
  }
  const uint32_t displacement = within - located_->second + further;
  if (flat || !context_.is_flat()) return {host_r14, true, host_r10, displacement};
  mov(rcx, ptr[in_frame(&frame_.home)]);
  lea(r10, ptr[r10 + rcx]);
  located_.reset();
  return {host_r10, true, Rm::no_index, displacement};
}

// Not for a byte register.
Translator::Rm Translator::operand_rm(Operand operand) {
  return operand.is_memory() ? locate(0) : Rm{host_number(operand.reg)};
}

// Fills all 32 bits.
void Translator::load(uint8_t host_reg, const Rm& from, uint32_t size) {
  encode(4, size == 4 ? 0x8B : size == 2 ? 0x0FB7 : 0x0FB6, host_reg, from);
}

void Translator::store(const Rm& to, uint8_t host_reg, uint32_t size) {
  encode(size, size == 1 ? 0x88 : 0x89, host_reg, to);
}

void Translator::store_constant(const Rm& to, uint32_t value, uint32_t size) {
  encode(size, 0xC7, 0, to);
  immediate(size, value);
}

void Translator::set_guest(uint8_t reg, uint8_t host_reg, uint32_t size) {
  store({host_number(reg)}, host_reg, size);
}

void Translator::add_to(Reg32 reg, uint32_t amount, bool wide) {
  if (amount == 0) return;
  const Xbyak::Reg64 whole = host(reg);
  lea(whole.changeBit(wide ? 32 : 16), ptr[whole + sign_extended(amount)]);
}

}  // namespace dosx::cpu::jit
