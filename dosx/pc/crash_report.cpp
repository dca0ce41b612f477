#include "dosx/pc/crash_report.h"

#include <fmt/core.h>

#include "dosx/pc/register_names.h"

namespace dosx::pc {
namespace {

std::string_view exception_name(cpu::Exception exception) {
  using enum cpu::Exception;
  switch (exception) {
    case divide_error: return "divide error";
    case debug: return "debug exception";
    case breakpoint: return "breakpoint";
    case overflow: return "overflow";
    case bound_range: return "bound range exceeded";
    case invalid_opcode: return "invalid opcode";
    case no_coprocessor: return "coprocessor not available";
    case segment_not_present: return "segment not present";
    case stack_fault: return "stack fault";
    case general_protection: return "general protection fault";
    case page_fault: return "page fault";
  }
  return "fault";
}

std::string segment_line(cpu::Cpu& cpu, cpu::Seg seg) {
  std::string line = fmt::format("\n  {}={:04X}", name_of(seg), cpu.segment(seg));
  if (const auto descriptor = cpu.descriptor({cpu.segment(seg)})) {
    line += fmt::format(" base={:08X} limit={:08X} rights={:02X} {}-bit", descriptor->base().value,
                        descriptor->limit(), descriptor->access, descriptor->is_big() ? 32 : 16);
  }
  return line;
}

// As much of 16 bytes as can be read.
std::string bytes_at(cpu::Cpu& cpu, memory::AddressSpace& memory, cpu::Seg seg, uint32_t offset) {
  if (!cpu.is_big(seg)) offset = low_word(offset);
  std::string text;
  try {
    for (uint32_t i = 0; i < 16; ++i) {
      const Linear address = cpu.translate(seg, offset + i, 1, cpu::Access::read);
      text += fmt::format(" {:02X}", memory.read<uint8_t>(address));
    }
  } catch (const cpu::Fault&) {
    text += " (end of segment)";
  } catch (const memory::PageFault&) {
    text += " (no memory)";
  }
  return text;
}

}  // namespace

std::string describe(const cpu::Fault& fault) {
  std::string text = fmt::format("{} (exception {:02X}h)", exception_name(fault.exception),
                                 static_cast<uint8_t>(fault.exception));
  if (*fault.cause != '\0') text += fmt::format(": {}", fault.cause);
  if (fault.exception == cpu::Exception::page_fault) {
    text += fmt::format(", linear address {:08X}", fault.subject);
  } else if (fault.exception >= cpu::Exception::segment_not_present) {
    text += fmt::format(", selector {:04X}", fault.subject);
  }
  return text;
}

std::string crash_report(cpu::Cpu& cpu, memory::AddressSpace& memory, std::string_view cause) {
  using namespace cpu::names;
  const cpu::Registers& registers = cpu.registers();
  const bool real = cpu.mode() == cpu::Mode::real;
  std::string text =
      fmt::format("{}\n  at {:04X}:{:04X} in {} mode, eflags={:08X}", cause, cpu.segment(cs),
                  registers.eip, real ? "real" : "protected", registers.eflags);
  for (const cpu::Reg32 reg : {eax, ebx, ecx, edx, esi, edi, ebp, esp}) {
    text += fmt::format("{} {}={:08X}", reg == eax || reg == esi ? "\n " : "", name_of(reg),
                        registers.get(reg));
  }
  if (real) text += "\n ";
  for (const cpu::Seg seg : {cs, ss, ds, es, fs, gs}) {
    text +=
        real ? fmt::format(" {}={:04X}", name_of(seg), cpu.segment(seg)) : segment_line(cpu, seg);
  }
  return text + "\n  code: " + bytes_at(cpu, memory, cs, registers.eip) +
         "\n  stack:" + bytes_at(cpu, memory, ss, registers.get(esp));
}

}  // namespace dosx::pc
