// Jumps, calls and returns.
//
// A guest call is a host call, made with the negated key of its return address on the host's stack.
// A return whose key matches is a host return. In 16-bit code, whose far transfers change the
// context without leaving generated code, the key has the context in its upper half.

#include "dosx/cpu/jit/translator.h"

namespace dosx::cpu::jit {

void Translator::emit_loop() {
  constexpr uint8_t if_equal = 4;
  constexpr uint8_t if_unequal = 5;
  const Instruction& in = instruction();
  const uint32_t count_size = in.has_wide_address() ? 4 : 2;
  const uint32_t target = step().branch_target();
  const Mark done = new_mark();
  if (in.op != Op::jcxz) add_to(Reg32::ecx, ~0U, in.has_wide_address());
  load(host_rcx, {host_number(static_cast<uint8_t>(Reg32::ecx))}, count_size);
  in.op == Op::jcxz ? jump_unless_rcx_zero(done) : jump_if_rcx_zero(done);
  if (in.op == Op::loope || in.op == Op::loopne) {
    jump_if(in.op == Op::loope ? if_equal : if_unequal, link(target, 2));
  } else {
    jump(link(target, 1));
  }
  place(done);
  go_on_at(step().next_eip());
}

// Given an offset in R11 and its sum with a context in ECX, sets R11 to the translation. Having one
// proves that the offset is within the limit of CS.
void Translator::look_up_target(Mark missing) {
  located_.reset();
  movzx(r10d, cx);
  mov(rcx, ptr[in_frame(&frame_.target_keys) + r10 * 8]);
  lea(rcx, ptr[rcx + r11 + 1]);
  jump_unless_rcx_zero(missing);
  mov(r11, ptr[in_frame(&frame_.targets) + r10 * 8]);
}

// Given a selector in ECX, keeps it in the frame and sets ECX to its context, less the state bits.
void Translator::check_far_target() {
  mov(ptr[in_frame(&frame_.scratch)], ecx);
  movzx(ecx, word[in_frame(&frame_.code_contexts[index_of(context_.mode)]) + rcx * 2]);
  jump_if_rcx_zero(slow());
}

void Translator::push_prediction() {
  const uint32_t next = instruction().truncate(step().next_eip());
  const uint32_t key = context_.big ? next : make_dword(context_.number, low_word(next));
  // A key that an immediate cannot hold, or that is not where the guest will go, must not match.
  const bool usable = key <= 0x7FFFFFFF && next == step().next_eip() && next < context_.extent;
  push(qword, usable ? -key : 1);
}

void Translator::emit_indirect() {
  const Instruction& in = instruction();
  load(host_r11, operand_rm(in.target), in.size);
  lea(ecx, ptr[r11 + context_.number]);
  look_up_target(slow());
  if (in.op == Op::jmp_indirect) return jmp(r11);
  store_constant(locate_last(), step().next_eip(), in.size);
  move_stack(-uint32_t{in.size});
  push_prediction();
  call(r11);
  go_on_at(step().next_eip());
}

void Translator::emit_far() {
  const Instruction& in = instruction();
  const uint16_t state = context_.number & Context::state_bits;
  const bool is_direct = !in.target.is_memory();
  if (is_direct) {
    mov(r11d, in.immediate);
    movzx(ecx, word[in_frame(&frame_.code_contexts[index_of(context_.mode)][in.extra])]);
    jump_if_rcx_zero(slow());
  } else {
    Rm pointer = locate(0);
    load(host_r11, pointer, 2);
    pointer.displacement += 2;
    load(host_rcx, pointer, 2);
    check_far_target();
  }
  lea(ecx, ptr[rcx + r11 + state]);
  look_up_target(slow());
  if (in.op == Op::call_far) {
    Rm top = locate_last();
    store_constant(top, step().next_eip(), 2);
    top.displacement += 2;
    movzx(ecx, word[in_cpu(&processor_.segment(Seg::cs).selector)]);
    store(top, host_rcx, 2);
    move_stack(-4U);
  }
  is_direct ? mov(ecx, in.extra) : mov(ecx, ptr[in_frame(&frame_.scratch)]);
  set_segment(Seg::cs, ecx);
  if (in.op == Op::jmp_far) return jmp(r11);
  push_prediction();
  call(r11);
  go_on_at(step().next_eip());
}

void Translator::finish_return(const Instruction& in) {
  move_stack((in.op == Op::ret_far ? 4 : in.size) + in.immediate);
  if (in.op != Op::ret_far) return;
  mov(ecx, ptr[in_frame(&frame_.scratch)]);
  set_segment(Seg::cs, ecx);
}

void Translator::emit_return() {
  const Instruction& in = instruction();
  const bool is_far = in.op == Op::ret_far;
  Rm top = locate(0);
  load(host_r11, top, in.size);
  if (is_far) {
    top.displacement += 2;
    load(host_rcx, top, 2);
    check_far_target();
    rorx(r10d, ecx, 16);
  }
  const uint16_t known = is_far ? context_.number & Context::state_bits : context_.number;
  mov(rcx, ptr[rsp + 8]);
  lea(rcx, ptr[rcx + r11 + (context_.big ? 0 : make_dword(known, 0))]);
  if (is_far) lea(rcx, ptr[rcx + r10]);
  const Mark unforeseen = new_mark();
  jump_unless_rcx_zero(unforeseen);
  finish_return(in);
  ret(8);

  defer(unforeseen, [=, this, &in, missing = slow()] {
    rorx(rcx, r13, 32);
    jump_if_ecx_zero(missing);
    lea(ecx, ptr[r11 + known]);
    if (is_far) {
      rorx(r10d, r10d, 16);
      lea(ecx, ptr[rcx + r10]);
    }
    look_up_target(missing);
    finish_return(in);
    jmp(r11);
  });
}

bool Translator::emit_control() {
  const Instruction& in = instruction();
  switch (in.op) {
    case Op::jcc:
      jump_if(in.condition(), link(step().branch_target(), 2));
      go_on_at(step().next_eip());
      break;
    case Op::jcxz:
    case Op::loop:
    case Op::loope:
    case Op::loopne: emit_loop(); break;
    case Op::jmp: go_on_at(step().branch_target()); break;
    case Op::call:
      store_constant(locate(0), step().next_eip(), in.size);
      move_stack(-uint32_t{in.size});
      push_prediction();
      call_to(link(step().branch_target(), 1));
      go_on_at(step().next_eip());
      break;
    case Op::jmp_indirect:
    case Op::call_indirect: emit_indirect(); break;
    case Op::jmp_far:
    case Op::call_far: emit_far(); break;
    case Op::ret:
    case Op::ret_far: emit_return(); break;
    default: return false;
  }
  return true;
}

}  // namespace dosx::cpu::jit
