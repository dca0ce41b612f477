#pragma once

#include "dosx/cpu/jit/code_cache.h"

namespace dosx::cpu::jit {

struct Surroundings {
  const BlockCache& blocks;
  CodeCache& cache;
  const Context& context;
  uint32_t warm_runs;  // A block that has run less often is left out.
};

// Chooses the blocks to translate together with `first`, which lies at `eip`, and their order.
Unit form_unit(Block& first, uint32_t eip, const Surroundings& around);

}  // namespace dosx::cpu::jit
