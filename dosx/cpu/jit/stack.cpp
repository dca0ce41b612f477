// The stack, and the segment registers.

#include "dosx/cpu/jit/translator.h"

namespace dosx::cpu::jit {

void Translator::emit_push_flags() {
  const uint32_t size = instruction().size;
  const Rm place = locate(0);
  mov(r11, rax);
  merge_flags();
  store(place, host_rcx, size);
  restore_flags();
  mov(rax, r11);
  move_stack(-size);
}

void Translator::emit_all_registers() {
  const Instruction& in = instruction();
  Rm place = locate(0);
  for (uint8_t reg = 8; reg-- > 0; place.displacement += in.size) {
    if (in.op == Op::pusha) {
      store(place, host_number(reg), in.size);
    } else if (static_cast<Reg32>(reg) != Reg32::esp) {
      encode(in.size, 0x8B, host_number(reg), place);
    }
  }
  move_stack((in.op == Op::pusha ? -8U : 8U) * in.size);
}

// Goes the slow way unless the selector in R11 is known to load.
void Translator::check_load(Seg seg) {
  if (context_.mode == Mode::real) return;
  const Load stack = context_.has_big_stack() ? Load::big_stack : Load::small_stack;
  movzx(ecx, byte[in_frame(&frame_.loadable[index_of(seg == Seg::ss ? stack : Load::data)]) + r11]);
  jump_if_rcx_zero(slow());
}

// Changes RCX.
void Translator::set_segment(Seg seg, const Xbyak::Reg32& selector) {
  const Segment& segment = processor_.segment(seg);
  if (context_.mode == Mode::real) {
    mov(ptr[in_cpu(&segment.selector)], selector.cvt16());
    rorx(ecx, selector, 32 - 4);
    mov(ptr[in_cpu(&segment.base)], ecx);
    return;
  }
  static_assert(sizeof(Segment) == 32);
  rorx(ecx, selector, 32 - 5);
  for (const size_t half : {0U, 16U}) {
    movups(xmm0, ptr[in_frame(&frame_.segments) + rcx + half]);
    movups(ptr[in_cpu(&segment) + half], xmm0);
  }
}

void Translator::emit_segment_load() {
  const Instruction& in = instruction();
  const bool has_offset = in.op == Op::load_pointer;
  const auto seg = static_cast<Seg>((has_offset ? in.third : in.target).reg);
  Rm place =
      in.op == Op::load_segment ? operand_rm(in.source) : locate(0, has_offset ? in.size : 0);
  load(host_r11, place, 2);
  check_load(seg);
  if (has_offset) {
    place.displacement -= in.size;
    encode(in.size, 0x8B, host_number(in.target.reg), place);
  }
  if (in.op == Op::pop_segment) move_stack(in.size);
  set_segment(seg, r11d);
}

bool Translator::emit_stack() {
  const Instruction& in = instruction();
  const uint32_t size = in.size;
  const auto stack_pointer = static_cast<uint8_t>(Reg32::esp);
  const auto frame_pointer = static_cast<uint8_t>(Reg32::ebp);
  const auto load_selector = [&](Operand segment) {
    movzx(r11d, word[in_cpu(&processor_.segments[segment.reg].selector)]);
  };
  switch (in.op) {
    case Op::push:
      if (in.target.is_memory()) load(host_r11, locate(0), size);
      if (in.target.place == Place::immediate) {
        store_constant(locate(0), in.immediate, size);
      } else {
        store(locate_last(), in.target.is_reg() ? host_number(in.target.reg) : host_r11, size);
      }
      move_stack(-size);
      break;
    case Op::push_segment:
      load_selector(in.target);
      store(locate(0), host_r11, size);
      move_stack(-size);
      break;
    case Op::pop:
      if (in.target.is_memory()) {
        load(host_r11, locate_last(), size);
        store(locate(0), host_r11, size);
      } else if (in.target.reg != stack_pointer) {
        encode(size, 0x8B, host_number(in.target.reg), locate(0));
      } else {
        load(host_r11, locate(0), size);
        move_stack(size);
        set_guest(stack_pointer, host_r11, size);
        break;
      }
      move_stack(size);
      break;
    case Op::pushf: emit_push_flags(); break;
    case Op::pusha:
    case Op::popa: emit_all_registers(); break;
    case Op::enter:
      store(locate(0), host_number(frame_pointer), size);
      move_stack(-size);
      set_guest(frame_pointer, host_number(stack_pointer), size);
      move_stack(-in.immediate);
      break;
    case Op::leave:
      load(host_r11, locate(0), size);
      lea(r8.changeBit(context_.has_big_stack() ? 32 : 16), ptr[rbp + size]);
      set_guest(frame_pointer, host_r11, size);
      break;
    case Op::read_segment:
      load_selector(in.source);
      store(operand_rm(in.target), host_r11, in.target.is_reg() ? size : 2);
      break;
    case Op::load_segment:
    case Op::pop_segment:
    case Op::load_pointer: emit_segment_load(); break;
    default: return false;
  }
  return true;
}

}  // namespace dosx::cpu::jit
