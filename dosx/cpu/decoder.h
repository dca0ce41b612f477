#pragma once

#include <optional>
#include <span>

#include "dosx/cpu/instruction.h"

namespace dosx::cpu {

// Empty if the instruction goes on past `bytes`. `big` is the D bit of CS. The handler is not set.
std::optional<Instruction> decode(std::span<const uint8_t> bytes, bool big);

}  // namespace dosx::cpu
