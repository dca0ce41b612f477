#include "dosx/cpu/interpreter/interpreter.h"

#include <utility>

#include "dosx/cpu/decoder.h"
#include "dosx/cpu/interpreter/handlers.h"

namespace dosx::cpu {
namespace {

constexpr uint32_t single_step_bit = 1U << 15;

// Runs `action`. If it faults, EIP goes back to `start`.
template <typename Action>
void catch_faults(Processor& cpu, const uint32_t& start, Action action) {
  try {
    action();
    return;
  } catch (const Fault& fault) {
    leave_with(cpu, fault);
  } catch (const memory::PageFault& fault) {
    leave_with(cpu, to_fault(fault));
  }
  cpu.regs.eip = start;
}

Instruction fetch(Processor& cpu) {
  const Segment& code = cpu.segment(Seg::cs);
  std::array<uint8_t, max_instruction_length> bytes{};
  for (uint32_t count = 0;; ++count) {
    if (uint64_t{cpu.regs.eip} + count >= code.extent) {
      throw Fault{Exception::general_protection, 0, "execution beyond the code segment limit",
                  code.selector};
    }
    bytes[count] = cpu.memory.read<uint8_t>({code.base + cpu.regs.eip + count});
    if (auto instruction = decode(std::span(bytes).first(count + 1), code.big)) {
      instruction->run = handler_for(*instruction);
      return *instruction;
    }
  }
}

uint32_t execute_watchpoints_hit(const Processor& cpu) {
  const Linear here{cpu.segment(Seg::cs).base + cpu.regs.eip};
  uint32_t hits = 0;
  for (uint32_t i = 0; i < cpu.watchpoints.size(); ++i) {
    const auto& watch = cpu.watchpoints[i];
    if (watch && watch->kind == Watchpoint::Kind::execute && watch->address == here) {
      hits |= 1U << i;
    }
  }
  return hits;
}

void undefined_opcode(Processor& /*cpu*/, const Instruction& instruction) {
  if (instruction.op == Op::too_long) {
    raise(Exception::general_protection, "an instruction of more than 15 bytes");
  }
  raise(Exception::invalid_opcode, "not an instruction of the 486");
}

}  // namespace

Handler handler_for(const Instruction& instruction) {
  for (const auto select : {move_handler, arithmetic_handler, control_handler, bit_handler,
                            string_handler, system_handler, x87_handler}) {
    if (const Handler handler = select(instruction)) return handler;
  }
  return undefined_opcode;
}

void interpret(Processor& cpu, std::span<const Instruction> instructions) {
  uint32_t start = 0;
  cpu.leave_block = false;
  catch_faults(cpu, start, [&] {
    for (const Instruction& instruction : instructions) {
      start = cpu.regs.eip;
      cpu.regs.eip = start + instruction.length;
      --cpu.budget;
      instruction.run(cpu, instruction);
      if (cpu.leave_block) break;
    }
  });
}

void step(Processor& cpu, const Instruction* decoded) {
  const bool after_stack_load = std::exchange(cpu.shadow, {}) == Shadow::interrupts_and_traps;
  if (!after_stack_load) {
    cpu.watchpoints_hit = 0;
    if (cpu.has_watchpoints && !cpu.regs.test(flag::resume)) {
      if (const uint32_t hits = execute_watchpoints_hit(cpu)) {
        return leave_with(cpu, {Exception::debug, hits, "watchpoint"});
      }
    }
  }
  const uint32_t before = cpu.regs.eflags;
  const uint32_t start = cpu.regs.eip;
  catch_faults(cpu, start, [&] {
    const Instruction instruction = decoded != nullptr ? *decoded : fetch(cpu);
    cpu.regs.eip += instruction.length;
    --cpu.budget;
    instruction.run(cpu, instruction);
    if (instruction.op != Op::iret) cpu.regs.set_flags(flag::resume, false);
  });
  // Only the first of several loads of SS casts a shadow, or a run of them would stop the clock.
  if (after_stack_load && cpu.shadow == Shadow::interrupts_and_traps) cpu.shadow = Shadow::none;
  if (cpu.exit || cpu.shadow == Shadow::interrupts_and_traps) return;
  const bool stepped = (before & flag::trap) != 0;
  if (stepped || cpu.watchpoints_hit != 0) {
    cpu.shadow = Shadow::none;
    leave_with(cpu, {Exception::debug,
                     std::exchange(cpu.watchpoints_hit, 0) | (stepped ? single_step_bit : 0),
                     stepped ? "single step" : "watchpoint"});
  }
}

}  // namespace dosx::cpu
