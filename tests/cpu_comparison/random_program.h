#pragma once

#include "tests/cpu_comparison/comparison.h"

namespace dosx::cpu {

// Random instructions, in branches, loops and routines. The seed also chooses the layout.
Program random_program(uint32_t seed);

}  // namespace dosx::cpu
