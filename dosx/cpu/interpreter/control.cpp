// Jumps, calls, returns, and the instructions that leave the CPU.

#include "dosx/cpu/interpreter/handlers.h"

namespace dosx::cpu {
namespace {

uint32_t branch_target(const Processor& cpu, const Instruction& in) {
  return cpu.checked_target(in.truncate(cpu.regs.eip + in.immediate));
}

void jump_relative(Processor& cpu, const Instruction& in) { cpu.regs.eip = branch_target(cpu, in); }

void jump_if(Processor& cpu, const Instruction& in) {
  if (cpu.holds(in.condition())) jump_relative(cpu, in);
}

void jump_if_no_count(Processor& cpu, const Instruction& in) {
  if ((cpu.regs.get(Reg32::ecx) & in.address_mask) == 0) jump_relative(cpu, in);
}

void count_down(Processor& cpu, const Instruction& in) {
  const uint32_t count = (cpu.regs.get(Reg32::ecx) - 1) & in.address_mask;
  if (count != 0 && (in.op == Op::loop || cpu.regs.test(flag::zero) == (in.op == Op::loope))) {
    jump_relative(cpu, in);
  }
  cpu.set_masked(Reg32::ecx, in.address_mask, count);
}

template <typename T>
void jump_to_operand(Processor& cpu, const Instruction& in) {
  cpu.regs.eip = cpu.checked_target(get<T>(cpu, in, in.target));
}

template <typename T>
void call_near(Processor& cpu, const Instruction& in) {
  const uint32_t target =
      in.op == Op::call ? branch_target(cpu, in) : cpu.checked_target(get<T>(cpu, in, in.target));
  Stack stack(cpu);
  stack.push(static_cast<T>(cpu.regs.eip));
  stack.commit();
  cpu.regs.eip = target;
}

template <typename T>
void return_near(Processor& cpu, const Instruction& in) {
  Stack stack(cpu);
  cpu.regs.eip = cpu.checked_target(stack.pop<T>());
  stack.skip(in.immediate);
  stack.commit();
}

void transfer_far(Processor& cpu, const Instruction& in) {
  const FarAddress to =
      in.target.is_memory() ? far_operand(cpu, in) : FarAddress{in.immediate, {in.extra}};
  const FarTarget target = cpu.code_target(to.selector.value, to.offset, Transfer::jump);
  if (in.op == Op::call_far) {
    const uint32_t size = target.gate_size != 0 ? target.gate_size : in.size;
    Stack stack(cpu);
    stack.push(cpu.segment(Seg::cs).selector, size);
    stack.push(cpu.regs.eip, size);
    stack.commit();
  }
  cpu.enter(target);
}

void return_far(Processor& cpu, const Instruction& in) {
  Stack stack(cpu);
  const uint32_t offset = stack.pop(in.size);
  const uint16_t selector = low_word(stack.pop(in.size));
  const uint32_t flags = in.op == Op::iret ? stack.pop(in.size) : 0;
  cpu.enter(cpu.code_target(selector, offset, Transfer::back));
  if (in.op == Op::iret) cpu.load_flags(flags, in.size);
  stack.skip(in.immediate);
  stack.commit();
}

template <typename T>
void check_bounds(Processor& cpu, const Instruction& in) {
  using Signed = std::make_signed_t<T>;
  const uint32_t offset = cpu.offset_of(in);
  const auto lower = cpu.read<Signed>(in.seg, offset);
  const auto upper = cpu.read<Signed>(in.seg, (offset + in.size) & in.address_mask);
  const auto index = static_cast<Signed>(cpu.reg<T>(in.target.reg));
  if (index < lower || index > upper) raise(Exception::bound_range, "index out of bounds");
}

template <Exit::Reason Why>
void leave_cpu(Processor& cpu, const Instruction& in) {
  cpu.leave({.reason = Why, .length = in.length, .number = low_word(in.immediate)});
}

void trap(Processor& cpu, const Instruction& in) {
  if (in.op == Op::int3) leave_with(cpu, {Exception::breakpoint, 0, "INT 3"});
  if (in.op == Op::icebp) leave_with(cpu, {Exception::debug, 0, "ICEBP"});
  if (in.op == Op::into && cpu.regs.test(flag::overflow)) {
    leave_with(cpu, {Exception::overflow, 0, "INTO"});
  }
}

}  // namespace

Handler control_handler(const Instruction& in) {
  switch (in.op) {
    case Op::jcc: return jump_if;
    case Op::jcxz: return jump_if_no_count;
    case Op::loop:
    case Op::loope:
    case Op::loopne: return count_down;
    case Op::jmp: return jump_relative;
    case Op::jmp_indirect:
      return by_wide_size(in, []<typename T>(T) { return jump_to_operand<T>; });
    case Op::call:
    case Op::call_indirect: return by_wide_size(in, []<typename T>(T) { return call_near<T>; });
    case Op::ret: return by_wide_size(in, []<typename T>(T) { return return_near<T>; });
    case Op::jmp_far:
    case Op::call_far: return transfer_far;
    case Op::ret_far:
    case Op::iret: return return_far;
    case Op::bound: return by_wide_size(in, []<typename T>(T) { return check_bounds<T>; });
    case Op::interrupt: return leave_cpu<Exit::Reason::interrupt>;
    case Op::hlt: return leave_cpu<Exit::Reason::halt>;
    case Op::host_call: return leave_cpu<Exit::Reason::host_call>;
    case Op::int3:
    case Op::into:
    case Op::icebp: return trap;
    default: return nullptr;
  }
}

}  // namespace dosx::cpu
