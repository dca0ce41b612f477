#pragma once

#include <gtest/gtest.h>

#include "tests/cpu/bare_cpu.h"

namespace dosx::cpu {

struct OnEachCore : testing::TestWithParam<Core>, BareCpu {
  OnEachCore() : BareCpu(GetParam()) {}

  static testing::AssertionResult halted(const Exit& exit) {
    if (exit.reason == Exit::Reason::halt) return testing::AssertionSuccess();
    return testing::AssertionFailure()
           << "exit " << static_cast<int>(exit.reason) << " " << exit.fault.cause;
  }

  // Runs one instruction, which must fault and leave every register as it was.
  void expect_fault(const Bytes& instruction, Exception exception, uint32_t error_code = 0) {
    const auto state = [this] {
      std::vector<uint32_t> values(regs.general.begin(), regs.general.end());
      values.insert(values.end(), {regs.eip, regs.eflags});
      for (uint8_t seg = 0; seg < 6; ++seg) values.push_back(cpu.segment(Seg{seg}));
      return values;
    };
    SCOPED_TRACE(testing::PrintToString(instruction));
    load(instruction);
    const auto before = state();
    const Exit exit = resume();
    EXPECT_EQ(exit.reason, Exit::Reason::exception);
    EXPECT_EQ(exit.fault.exception, exception);
    EXPECT_EQ(exit.fault.error_code, error_code);
    EXPECT_EQ(state(), before);
  }
};

}  // namespace dosx::cpu

#define DOSX_ON_BOTH_CORES(suite)                                        \
  INSTANTIATE_TEST_SUITE_P(                                              \
      Cores, suite, testing::Values(Core::interpreter, Core::eager_jit), \
      [](const auto& test) { return test.index == 0 ? "interpreter" : "jit"; })
