#pragma once

#include <string>

#include "dosx/cpu/cpu.h"

namespace dosx::pc {

// The exception, its cause, and the selector or address at fault.
std::string describe(const cpu::Fault& fault);

// `cause`, then the registers, the segments they name, and the code and stack they point at.
std::string crash_report(cpu::Cpu& cpu, memory::AddressSpace& memory, std::string_view cause);

}  // namespace dosx::pc
