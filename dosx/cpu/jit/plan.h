#pragma once

#include <vector>

#include "dosx/cpu/block_cache.h"
#include "dosx/cpu/jit/frame.h"

namespace dosx::cpu::jit {

// As the index of an Address, stands for AL, which XLAT adds.
inline constexpr uint8_t byte_index = 8;

// A range of guest memory, in terms of the registers before an instruction.
struct Reach {
  Seg seg = Seg::ds;
  Address address;
  bool wide = false;  // The offset has 32 bits.
  Access access = Access::read;
  uint32_t size = 0;
  // It is made of several accesses, whose 16-bit offsets each wrap by themselves.
  bool composite = false;
};

// One test of limits and pages. It covers accesses of several instructions where these lie at
// known distances from each other.
struct Check {
  Reach reach;
  uint8_t first_step = 0;
  uint8_t last_step = 0;
};

struct Use {
  Reach reach;
  uint8_t check = 0;
  uint32_t within = 0;  // How far it lies from the start of its check.
};

struct Step {
  const Instruction* instruction = nullptr;
  uint32_t eip = 0;
  bool is_inline = false;  // Otherwise the interpreter runs it.
  uint8_t use_count = 0;
  std::array<Use, 2> uses{};  // An explicit operand or a string's source comes first.
  // If this step is interpreted, so are those up to here, because its checks have not been made.
  uint8_t slow_end = 0;

  uint32_t next_eip() const { return eip + instruction->length; }
  uint32_t branch_target() const {
    return instruction->truncate(next_eip() + instruction->immediate);
  }
};

// What is to be generated for one block.
struct Plan {
  std::vector<Step> steps;
  std::vector<Check> checks;
};

void make_plan(const Block& block, uint32_t eip, const Context& context, Plan& plan);

}  // namespace dosx::cpu::jit
