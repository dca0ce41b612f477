// DOSX_DIFFERENTIAL_FACTOR multiplies the number of programs.

#include <gtest/gtest.h>

#include <cstdlib>

#include "tests/cpu_comparison/random_program.h"

namespace dosx::cpu {
namespace {

void compare_many(Core core, uint32_t programs, uint32_t rounds) {
  if (const char* factor = std::getenv("DOSX_DIFFERENTIAL_FACTOR")) {
    programs *= static_cast<uint32_t>(std::stoul(factor));
  }
  uint64_t exits = 0;
  for (uint32_t seed = 0; seed < programs; ++seed) {
    const Comparison comparison = compare_cores(core, random_program(seed), seed, rounds);
    ASSERT_EQ(comparison.difference, "") << "seed " << seed;
    exits += comparison.exits;
  }
  EXPECT_GT(exits, uint64_t{programs} * rounds) << "too many programs went astray";
}

TEST(Differential, SingleBlocksActAsInTheInterpreter) { compare_many(Core::eager_jit, 300, 12); }

TEST(Differential, HotUnitsActAsInTheInterpreter) { compare_many(Core::jit, 24, 200); }

}  // namespace
}  // namespace dosx::cpu
