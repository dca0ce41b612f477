#include "tests/pc/bare_pc.h"

namespace dosx::test {
namespace {

using System = BarePc;

TEST_F(System, DescribesAnAtWithAMouseAndACoprocessor) {
  interrupt(0x11, {});
  EXPECT_EQ(get(ax), 0x0026);
  interrupt(0x12, {});
  EXPECT_EQ(get(ax), 640);
  interrupt(0x15, {0xC000});
  EXPECT_EQ(peek(RealPtr::at(machine.cpu.segment(es), get(bx)).linear().value + 2), 0xFC);
  EXPECT_EQ(peek(0xFFFFE), 0xFC);
}

TEST_F(System, AProbeFailsQuietlyAndAMissingServiceLoudly) {
  interrupt(0x15, {0xBF02});
  EXPECT_TRUE(carry());
  EXPECT_EQ(get(ah), 0x86);
  EXPECT_EQ(messages, "");
  interrupt(0x13, {0x0201});
  EXPECT_TRUE(carry());
  EXPECT_EQ(messages, "dosx: access to disk sectors (INT 13h) is not supported\n");
}

TEST_F(System, ACoprocessorErrorGoesOnToVectorTwo) {
  const auto calls = count_calls(0x02);
  for (int i = 0; i < 2; ++i) {
    machine.interrupts.raise(13);
    pass(1ms);
  }
  EXPECT_EQ(calls.load(), 2);
}

TEST_F(System, AMaskedInterruptWaitsAndALowerOneWaitsForTheEnd) {
  const auto third = count_calls(0x0B);
  const auto fourth = count_calls(0x0C);
  machine.interrupts.raise(4);
  machine.interrupts.raise(3);
  pass(1ms);
  EXPECT_EQ(third.load(), 0);
  out(0x21, {0xE0});
  pass(1ms);
  EXPECT_EQ(third.load(), 1);
  EXPECT_EQ(fourth.load(), 0);
  out(0x20, {0x0B});
  EXPECT_EQ(in(0x20), 0x08);
  out(0x20, {0x20});
  pass(1ms);
  EXPECT_EQ(fourth.load(), 1);
}

TEST_F(System, RestartingEndsTheRunWithItsCause) {
  machine.jump(RealPtr::at(0xFFFF));
  EXPECT_EQ(machine.run(1s).kind, pc::Outcome::Kind::exited);
  EXPECT_NE(messages.find("restarted the computer"), std::string::npos);
}

}  // namespace
}  // namespace dosx::test
