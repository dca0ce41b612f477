// The ways between generated code and C++. They keep to both the System V and the Windows calling
// convention at once.

#include "dosx/cpu/jit/translator.h"

namespace dosx::cpu::jit {

// ECX = the guest's EFLAGS, whose other bits the Processor holds. Changes RAX and the host's flags.
void Translator::merge_flags() {
  lahf();
  seto(al);
  movzx(ecx, ah);
  movzx(eax, al);
  shl(eax, std::countr_zero(flag::overflow));
  or_(eax, ecx);
  mov(ecx, ptr[in_cpu(&processor_.regs.eflags)]);
  and_(ecx, ~flag::arithmetic);
  or_(ecx, eax);
}

// Sets the arithmetic flags from ECX, and changes RAX. POPF is slow, but adding 7Fh to 0 or 1 sets
// OF, and SAHF does the rest.
void Translator::restore_flags() {
  mov(eax, ecx);
  shr(eax, std::countr_zero(flag::overflow));
  and_(al, 1);
  mov(ah, cl);
  add(al, 0x7F);
  sahf();
}

void Translator::load_guest() {
  const Registers& regs = processor_.regs;
  mov(r13, ptr[in_cpu(&processor_.budget)]);
  add(r13, ptr[in_frame(&frame_.budget_bias)]);
  mov(ecx, ptr[in_cpu(&regs.eflags)]);
  restore_flags();
  for (uint8_t reg = 0; reg < 8; ++reg) mov(host(reg).cvt32(), ptr[in_cpu(&regs.general[reg])]);
}

void Translator::store_guest() {
  const Registers& regs = processor_.regs;
  for (uint8_t reg = 0; reg < 8; ++reg) mov(ptr[in_cpu(&regs.general[reg])], host(reg).cvt32());
  merge_flags();
  mov(ptr[in_cpu(&regs.eflags)], ecx);
  sub(r13, ptr[in_frame(&frame_.budget_bias)]);
  mov(ptr[in_cpu(&processor_.budget)], r13);
}

void Translator::emit_room_routine(const OpenMap::Partial& partial) {
  Xbyak::Label tagged;
  shrx(ecx, r10d, r12d);
  movzx(ecx, cl);
  mov(rcx, ptr[in_frame(&partial.tags) + rcx * 8]);
  lea(rcx, ptr[rcx + r10 + granule_size]);
  shrx(rcx, rcx, r12);
  jrcxz(tagged);
  mov(ecx, 0);
  ret();
  L(tagged);
  movzx(ecx, r10w);
  movzx(ecx, byte[in_frame(&partial.room) + rcx]);
  ret();
}

const Routines& Translator::add_routines(SlowPath slow_path, void* owner) {
  constexpr uint32_t shadow_space = 32;
  const std::array saved{rbx, rbp, rsi, rdi, r12, r13, r14, r15};
  const auto address_of = [](auto* pointer) { return reinterpret_cast<uint64_t>(pointer); };
  Xbyak::Label done;
  begin(0);

  routines_.enter = here();
  for (const auto& reg : saved) push(reg);
  sub(rsp, shadow_space + 8);
  mov(r15, address_of(&processor_));
  mov(r12, address_of(&frame_) + granule_shift);
  mov(r14, ptr[in_frame(&frame_.memory)]);
  mov(ptr[in_frame(&frame_.host_stack)], rsp);
  lea(rsp, ptr[in_frame(&frame_.call_stack.back())]);
  // No return matches this key.
  mov(qword[rsp + 8], 1);
  load_guest();
  jmp(ptr[in_frame(&frame_.entry)]);

  routines_.leave = here();
  store_guest();
  mov(rsp, ptr[in_frame(&frame_.host_stack)]);
  L(done);
  add(rsp, shadow_space + 8);
  for (size_t i = saved.size(); i > 0; --i) pop(saved[i - 1]);
  ret();

  routines_.interpret = here();
  mov(ptr[in_frame(&frame_.site)], ecx);
  mov(ptr[in_frame(&frame_.missed)], r10d);
  store_guest();
  mov(ptr[in_frame(&frame_.guest_stack)], rsp);
  mov(rsp, ptr[in_frame(&frame_.host_stack)]);
  mov(rdi, address_of(owner));
  mov(rcx, rdi);
  mov(rax, address_of(slow_path));
  call(rax);
  mov(r11, rax);
  test(rax, rax);
  jz(done, T_NEAR);
  mov(rsp, ptr[in_frame(&frame_.guest_stack)]);
  load_guest();
  jmp(r11);

  for (size_t space = 0; space < 2; ++space) {
    for (size_t access = 0; access < 2; ++access) {
      routines_.room[space][access] = here();
      emit_room_routine(frame_.maps[space].partial[access]);
    }
  }
  cache_.add_routines(finish());
  return routines_;
}

}  // namespace dosx::cpu::jit
