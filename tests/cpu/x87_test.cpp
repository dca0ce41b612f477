#include <numbers>

#include "tests/cpu/on_each_core.h"

namespace dosx::cpu {
namespace {

using namespace names;

struct X87 : OnEachCore {
  static constexpr uint16_t unmasked_zero_divide = 0x037B;
  X87() { enter_protected_mode(); }

  template <typename T>
  T at(uint32_t offset) {
    return memory.read<T>({data_base + offset});
  }
  // Divides 1 by 0 with that exception unmasked, and then runs `rest`, which starts at offset 8.
  Exit divide_by_zero(const Bytes& rest) {
    memory.write({data_base}, unmasked_zero_divide);
    Bytes bytes{0xD9, 0x2F, 0xD9, 0xE8, 0xD9, 0xEE, 0xDE, 0xF9};  // fldcw [bx]; fld1; fldz; fdivp
    bytes.insert(bytes.end(), rest.begin(), rest.end());
    return run(bytes);
  }
};
DOSX_ON_BOTH_CORES(X87);

TEST_P(X87, ComputesTranscendentalFunctions) {
  // fld1; fld1; fpatan; fst qword [bx]; fsin; fstp qword [bx+8]
  EXPECT_TRUE(
      halted(run({0xD9, 0xE8, 0xD9, 0xE8, 0xD9, 0xF3, 0xDD, 0x17, 0xD9, 0xFE, 0xDD, 0x5F, 8})));
  EXPECT_EQ(at<double>(0), std::numbers::pi / 4);
  EXPECT_DOUBLE_EQ(at<double>(8), std::numbers::sqrt2 / 2);
}

TEST_P(X87, KeepsAll64BitsAndConvertsToDecimal) {
  memory.write<int64_t>({data_base}, -123456789012345679);
  EXPECT_TRUE(halted(run({0xDF, 0x2F, 0xDF, 0x77, 8})));  // fild qword [bx]; fbstp [bx+8]
  EXPECT_EQ(at<uint64_t>(8), 0x3456789012345679U);
  EXPECT_EQ(at<uint16_t>(16), 0x8012);
}

TEST_P(X87, StateOutlastsARunAndLeavesTheHostAlone) {
  memory.write<uint16_t>({data_base}, 0x087F);         // Single precision, rounding up.
  EXPECT_TRUE(halted(run({0xD9, 0x2F, 0xD9, 0xEB})));  // fldcw [bx]; fldpi
  volatile long double third = 1;
  third = third / 3;
  EXPECT_EQ(third, 1.0L / 3);
  EXPECT_TRUE(halted(run({0xDF, 0x1F})));  // fistp word [bx]
  EXPECT_EQ(at<int16_t>(0), 4);
}

TEST_P(X87, ProtectedModeEnvironmentHasSelectorsAndOffsets) {
  // nop; fld dword [bx+4]; fnstenv [bx+10h]; o32 fnstenv [bx+20h]
  load({0x90, 0xD9, 0x47, 4, 0xD9, 0x77, 0x10, 0x66, 0xD9, 0x77, 0x20});
  EXPECT_TRUE(halted(resume()));
  using Small = std::array<uint16_t, 7>;
  EXPECT_EQ(at<Small>(0x10), (Small{0x037F, 0x3800, 0x7FFF, 1, code, 4, data}));
  EXPECT_EQ(at<uint32_t>(0x20 + 16), make_dword(0x147, code));
  EXPECT_EQ(at<uint32_t>(0x20 + 20), 4U);
}

TEST_P(X87, RealModeEnvironmentHasLinearAddresses) {
  enter_real_mode();
  EXPECT_TRUE(halted(run({0x90, 0xD9, 0x47, 4, 0xD9, 0x77, 0x10})));
  using Pointers = std::array<uint16_t, 4>;
  EXPECT_EQ(at<Pointers>(0x16), (Pointers{1, 0x1147, 4, 0x3000}));
}

TEST_P(X87, SaveEmptiesTheUnitAndRestoreBringsItBack) {
  // fldpi; fld1; fnsave [bx+10h]; fnstsw ax; frstor [bx+10h]; fstp qword [bx]; fstp qword [bx+8]
  EXPECT_TRUE(halted(run({0xD9, 0xEB, 0xD9, 0xE8, 0xDD, 0x77, 0x10, 0xDF, 0xE0, 0xDD, 0x67, 0x10,
                          0xDD, 0x1F, 0xDD, 0x5F, 8})));
  EXPECT_EQ(regs.get(ax), 0);
  EXPECT_EQ(at<double>(0), 1);
  EXPECT_EQ(at<double>(8), std::numbers::pi);
}

TEST_P(X87, LoadingAnEnvironmentLeavesTheRegistersInPlace) {
  // fldpi; fnstenv [bx+10h]; fld1; fldenv [bx+10h]; fstp qword [bx]
  EXPECT_TRUE(
      halted(run({0xD9, 0xEB, 0xD9, 0x77, 0x10, 0xD9, 0xE8, 0xD9, 0x67, 0x10, 0xDD, 0x1F})));
  EXPECT_EQ(at<double>(0), std::numbers::pi);
}

TEST_P(X87, UnmaskedExceptionIsReportedOnceAtTheNextWaitingInstruction) {
  // fnstsw [bx+2]; wait; fld1; fnstsw [bx+4]; fnclex; fnstsw ax
  const Bytes rest{0xDD, 0x7F, 2, 0x9B, 0xD9, 0xE8, 0xDD, 0x7F, 4, 0xDB, 0xE2, 0xDF, 0xE0};
  for (int round = 0; round < 3; ++round) {
    cpu.reset_fpu();
    EXPECT_EQ(divide_by_zero(rest).reason, Exit::Reason::fpu_error);
    EXPECT_EQ(regs.eip, 11U);
    EXPECT_TRUE(halted(resume()));
    EXPECT_EQ(at<uint16_t>(2) & 0x80FF, 0x8084);
    EXPECT_EQ(at<uint16_t>(4) & 0x80FF, 0x8084);
    EXPECT_EQ(regs.get(ax) & 0x80FF, 0);
  }
}

TEST_P(X87, AStoreThatFaultsDoesNotPop) {
  EXPECT_TRUE(halted(run({0xD9, 0xE8})));
  regs.set(bx, 0xFFFC);
  expect_fault({0xDD, 0x1F}, Exception::general_protection);  // fstp qword [bx]
  regs.set(bx, 0);
  EXPECT_TRUE(halted(resume()));
  EXPECT_EQ(at<double>(0), 1);
}

TEST_P(X87, EmulationAndLaterInstructionsFault) {
  expect_fault({0xDB, 0xF1}, Exception::invalid_opcode);  // fcomi
  expect_fault({0xDB, 0x0F}, Exception::invalid_opcode);  // fisttp
  EXPECT_TRUE(halted(run({0xD9, 0xE8})));
  cpu.set_fpu_emulation(true);
  expect_fault({0xD9, 0xE8}, Exception::no_coprocessor);
}

}  // namespace
}  // namespace dosx::cpu
