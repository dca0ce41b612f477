#pragma once

#include <span>

#include "dosx/cpu/processor.h"

namespace dosx::cpu {

// Runs instructions that start at CS:EIP, until one sets `leave_block`. A fault becomes the exit.
void interpret(Processor& cpu, std::span<const Instruction> instructions);

// Runs one instruction, heeding the trap flag, watchpoints and the interrupt shadow. Without
// `decoded`, it is fetched byte by byte, so that a fetch faults where the hardware's would.
void step(Processor& cpu, const Instruction* decoded);

}  // namespace dosx::cpu
