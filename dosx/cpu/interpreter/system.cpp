// Instructions that inspect descriptors, and those meant for an operating system.

#include <algorithm>

#include "dosx/cpu/interpreter/handlers.h"
#include "dosx/memory/layout.h"

namespace dosx::cpu {
namespace {

// Sets of system descriptor types, one bit for each.
constexpr uint32_t ldt_types = 1U << 0x2;
constexpr uint32_t task_state_types = 1U << 0x1 | 1U << 0x3 | 1U << 0x9 | 1U << 0xB;
constexpr uint32_t call_and_task_gate_types = 1U << 0x4 | 1U << 0x5 | 1U << 0xC;

bool is_of_type(const Descriptor& descriptor, uint32_t types) {
  return (types >> (descriptor.access & 0x1F) & 1) != 0;
}

void require_protected_mode(const Processor& cpu) {
  if (cpu.is_real()) raise(Exception::invalid_opcode, "a protected-mode instruction in real mode");
}

void require_ring_0(const Processor& cpu) {
  if (cpu.ring != 0) raise(Exception::general_protection, "a privileged instruction");
}

// The descriptor of the selector in `operand`, if the current ring may see it.
std::optional<Descriptor> visible_descriptor(Processor& cpu, const Instruction& in, Operand operand,
                                             uint32_t system_types) {
  require_protected_mode(cpu);
  const Selector selector{get<uint16_t>(cpu, in, operand)};
  const auto found = cpu.descriptor(selector);
  if (!found || !(found->has(rights::segment) || is_of_type(*found, system_types))) return {};
  const bool conforms = found->is_code() && found->has(rights::conforming);
  if (!conforms && found->dpl() < std::max(cpu.ring, selector.rpl())) return {};
  return found;
}

template <typename T>
void load_rights_or_limit(Processor& cpu, const Instruction& in) {
  const uint32_t types =
      ldt_types | task_state_types | (in.op == Op::lar ? call_and_task_gate_types : 0);
  const auto found = visible_descriptor(cpu, in, in.source, types);
  cpu.regs.set_flags(flag::zero, found.has_value());
  if (!found) return;
  const uint32_t rights = make_dword(found->extended, make_word(found->access, 0));
  cpu.set_reg(in.target.reg, static_cast<T>(in.op == Op::lar ? rights : found->limit()));
}

void verify_segment(Processor& cpu, const Instruction& in) {
  const auto found = visible_descriptor(cpu, in, in.target, 0);
  cpu.regs.set_flags(
      flag::zero, found && (in.op == Op::verr ? found->is_data() || found->has(rights::readable)
                                              : found->is_data() && found->has(rights::writable)));
}

void adjust_rpl(Processor& cpu, const Instruction& in) {
  require_protected_mode(cpu);
  const Selector selector{get<uint16_t>(cpu, in, in.target)};
  const uint8_t wanted = Selector{cpu.reg<uint16_t>(in.source.reg)}.rpl();
  if (selector.rpl() < wanted) put(cpu, in, low_word((selector.value & ~3U) | wanted));
  cpu.regs.set_flags(flag::zero, selector.rpl() < wanted);
}

// There is no LDTR or TR, so the answer is the GDT entry that they would have been loaded from.
void store_system_selector(Processor& cpu, const Instruction& in) {
  require_protected_mode(cpu);
  for (uint16_t value = sizeof(Descriptor); value != 0; value += sizeof(Descriptor)) {
    const auto found = cpu.descriptor({value});
    if (!found) break;
    if (in.op == Op::sldt ? is_of_type(*found, ldt_types) && found->base() == cpu.ldt.base
                          : is_of_type(*found, task_state_types)) {
      return put_system_word(cpu, in, value);
    }
  }
  put_system_word(cpu, in, 0);
}

void store_table_register(Processor& cpu, const Instruction& in) {
  // Protected mode has no IDT: a client that goes looking finds an absent page.
  const DescriptorTable idt =
      cpu.is_real() ? DescriptorTable{{}, 0x3FF} : DescriptorTable{memory::layout::end, 0x7FF};
  const DescriptorTable& table = in.op == Op::sgdt ? cpu.gdt : idt;
  const std::array image{low_word(table.limit), low_word(table.base.value),
                         high_word(table.base.value)};
  cpu.write(in.seg, cpu.offset_of(in), image);
}

uint32_t machine_status(const Processor& cpu) {
  return cpu.fpu_switches | cr0::has_387 | (cpu.is_real() ? 0 : cr0::protection);
}

void set_machine_status(Processor& cpu, const Instruction& in, uint32_t value) {
  if (cpu.is_real() && (value & cr0::protection) != 0) {
    cpu.restart(in);
    return cpu.leave({.reason = Exit::Reason::raw_protected_mode});
  }
  cpu.fpu_switches = value & (cr0::monitor_fpu | cr0::emulate_fpu);
  cpu.fpu.give_back();
  cpu.leave_block = true;
}

// DPMI hosts emulate these moves for their clients. Only the x87 bits of CR0 have any effect.
void move_control_register(Processor& cpu, const Instruction& in) {
  const uint8_t number = in.source.reg;
  if (number == 1 || number > 3) raise(Exception::invalid_opcode, "no such control register");
  uint32_t& reg = cpu.regs.general[in.target.reg];
  if (in.op == Op::read_control) {
    reg = number == 0 ? machine_status(cpu) : 0;
  } else if (number == 0) {
    set_machine_status(cpu, in, reg);
  }
}

}  // namespace

Handler system_handler(const Instruction& instruction) {
  using In = const Instruction&;
  switch (instruction.op) {
    case Op::arpl: return adjust_rpl;
    case Op::lar:
    case Op::lsl:
      return by_wide_size(instruction, []<typename T>(T) { return load_rights_or_limit<T>; });
    case Op::verr:
    case Op::verw: return verify_segment;
    case Op::sldt:
    case Op::str: return store_system_selector;
    case Op::sgdt:
    case Op::sidt: return store_table_register;
    case Op::smsw:
      // As under any DPMI host, real mode passes for virtual-8086 mode. Otherwise extenders such
      // as CauseWay prefer to switch modes by themselves.
      return [](Processor& cpu, In in) {
        put_system_word(cpu, in, machine_status(cpu) | cr0::protection);
      };
    case Op::lmsw:
      return [](Processor& cpu, In in) {
        require_ring_0(cpu);
        set_machine_status(cpu, in, get<uint16_t>(cpu, in, in.target));
      };
    case Op::read_control:
    case Op::write_control: return move_control_register;
    case Op::read_debug: return [](Processor& cpu, In in) { cpu.regs.general[in.target.reg] = 0; };
    case Op::clts:
    case Op::write_debug: return [](Processor&, In) {};
    case Op::privileged: return [](Processor& cpu, In) { require_ring_0(cpu); };
    case Op::privileged_protected:
      return [](Processor& cpu, In) {
        require_protected_mode(cpu);
        raise(Exception::general_protection, "a privileged instruction");
      };
    default: return nullptr;
  }
}

}  // namespace dosx::cpu
