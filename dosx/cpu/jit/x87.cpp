// x87 instructions, which run as they are on the borrowed host unit.

#include <utility>

#include "dosx/cpu/jit/translator.h"
#include "dosx/cpu/x87_forms.h"

namespace dosx::cpu::jit {

// On the host, a pending exception would raise a signal.
void Translator::require_no_x87_error() {
  fnstsw(ptr[in_frame(&frame_.scratch)]);
  movsx(ecx, byte[in_frame(&frame_.scratch)]);
  not_(ecx);
  movzx(ecx, ch);
  jump_if_rcx_zero(slow());
}

void Translator::emit_x87_control_load() {
  const Rm place = locate(0);
  if (!careful_x87_) {
    // The six masks are all set if adding 1 clears them.
    load(host_rcx, place, 2);
    lea(ecx, ptr[rcx * 4 + 4]);
    movzx(ecx, cl);
    jump_unless_rcx_zero(slow());
  }
  encode(4, instruction().opcode, instruction().modrm >> 3 & 7, place);
  fnstcw(ptr[in_cpu(&processor_.fpu.image.control)]);
}

// Done once for a run of x87 instructions. A slow site does the same for those before it.
void Translator::record_x87_pointers() {
  const Fpu::Pointers& last = processor_.fpu.last;
  const auto copy_selector = [&](const uint16_t& to, Seg seg) {
    movzx(ecx, word[in_cpu(&processor_.segment(seg).selector)]);
    mov(ptr[in_cpu(&to)], cx);
  };
  const auto [number, data_segment] = std::exchange(unrecorded_, {});
  if (!number) return;
  if (data_segment) copy_selector(last.data_selector, *data_segment);
  mov(dword[in_cpu(&last.code_offset)], plan_.steps[*number].eip);
  mov(word[in_cpu(&last.opcode)], x87_opcode(*plan_.steps[*number].instruction));
  copy_selector(last.code_selector, Seg::cs);
}

void Translator::emit_x87() {
  const Instruction& in = instruction();
  if (in.op == Op::wait && !careful_x87_) return;
  if (!has_fpu_) {
    movzx(ecx, byte[in_cpu(&processor_.fpu.borrowed)]);
    jump_if_rcx_zero(slow());
  }
  if (in.op == Op::wait) return require_no_x87_error();
  has_fpu_ = true;
  const X87Form form = x87_form(in);
  if (careful_x87_ && form.waits()) require_no_x87_error();
  if (careful_x87_ && !form.is_arithmetic()) {
    movzx(ecx, word[in_cpu(&processor_.fpu.reported)]);
    jump_unless_rcx_zero(slow());
  }
  if (form.kind == X87Form::Kind::load_control) return emit_x87_control_load();
  if (in.target.is_memory()) {
    encode(4, in.opcode, in.modrm >> 3 & 7, locate(0));
  } else {
    db(in.opcode);
    db(in.modrm);
  }
  if (!form.is_arithmetic()) return;
  unrecorded_.step = step_;
  if (!in.target.is_memory()) return;
  unrecorded_.data_segment = in.seg;
  emit_offset(ecx, step().uses[0].reach);
  mov(ptr[in_cpu(&processor_.fpu.last.data_offset)], ecx);
}

}  // namespace dosx::cpu::jit
