#include "dosx/pc/devices/timer.h"
#include "tests/pc/bare_pc.h"

namespace dosx::test {
namespace {

class Time : public BarePc {
 protected:
  uint16_t read_word(uint16_t port) {
    const uint8_t low = in(port);
    return make_word(in(port), low);
  }
};

TEST_F(Time, TicksStartAtTheTimeOfDayAndReachTheUserHook) {
  const uint32_t start = data.get(&pc::BiosData::ticks);
  EXPECT_NEAR(start, 10.5 * 3600 * 18.2065, 3);
  const auto calls = count_calls(0x1C);
  pass(10s);
  EXPECT_EQ(calls.load(), 182);
  interrupt(0x1A, {0x0000});
  EXPECT_EQ(make_dword(get(cx), get(dx)), start + 182);
}

TEST_F(Time, MidnightIsReportedOnce) {
  interrupt(0x1A, {.ax = 0x0100, .cx = 0x18, .dx = 0xAF});
  pass(60ms);
  interrupt(0x1A, {0x0000});
  EXPECT_EQ(get(al), 1);
  EXPECT_EQ(make_dword(get(cx), get(dx)), 0);
  interrupt(0x1A, {0x0000});
  EXPECT_EQ(get(al), 0);
}

TEST_F(Time, TicksMissedByABusyHostAreMadeUp) {
  const auto calls = count_calls(0x1C);
  clock.sleep(1s);
  pass(30ms);
  EXPECT_EQ(calls.load(), 18);
}

TEST_F(Time, ANewPeriodChangesTheRate) {
  const auto calls = count_calls(0x1C);
  out(0x43, {0x34});
  out(0x40, {0x9C, 0x2E});  // 100 Hz
  pass(1005ms);
  EXPECT_EQ(calls.load(), 100);
}

TEST_F(Time, TerminalCountModeInterruptsOnce) {
  const auto calls = count_calls(0x1C);
  out(0x43, {0x30});
  out(0x40, {0x00, 0x10});
  pass(1s);
  EXPECT_EQ(calls.load(), 1);
}

TEST_F(Time, ALatchedCountHoldsUntilItIsRead) {
  out(0x43, {0x34});
  out(0x40, {0, 0});
  clock.sleep(10ms);
  out(0x43, {0x00});
  clock.sleep(10ms);
  EXPECT_NEAR(read_word(0x40), 0x10000 - 11932, 400);
  EXPECT_NEAR(read_word(0x40), 0x10000 - 2 * 11932, 1000);
}

TEST_F(Time, ReadBackGivesTheModeAndTheOutput) {
  out(0x43, {0xB0});
  out(0x42, {0x00, 0x10});
  clock.sleep(10ms);
  out(0x43, {0xE8});
  EXPECT_EQ(in(0x42), 0x30) << "the gate is low";
  out(0x61, {1});
  clock.sleep(10ms);
  out(0x43, {0xE8});
  EXPECT_EQ(in(0x42), 0xB0);
  EXPECT_EQ(in(0x61) & 0x2F, 0x21);
}

TEST_F(Time, TheSpeakerSoundsWhileBothBitsAreSet) {
  std::vector<uint32_t> tones;
  board.timer().set_tone_listener([&](uint32_t hertz) { tones.push_back(hertz); });
  out(0x43, {0xB6});
  out(0x42, {0x97, 0x0A});
  out(0x61, {1, 3, 3, 0});
  EXPECT_EQ(tones, (std::vector<uint32_t>{440, 0}));
}

TEST_F(Time, TheClockChipCanBeSetAndGoesOn) {
  interrupt(0x1A, {0x0400});
  EXPECT_EQ(make_dword(get(cx), get(dx)), 0x19940315);
  interrupt(0x1A, {.ax = 0x0500, .cx = 0x1999, .dx = 0x1231});
  interrupt(0x1A, {.ax = 0x0300, .cx = 0x2359, .dx = 0x5800});
  pass(3500ms);
  interrupt(0x1A, {0x0400});
  EXPECT_EQ(make_dword(get(cx), get(dx)), 0x20000101);
  out(0x70, {0x00});
  EXPECT_EQ(in(0x71), 0x01);
}

TEST_F(Time, TheAlarmCallsItsVector) {
  const auto calls = count_calls(0x4A);
  interrupt(0x1A, {.ax = 0x0600, .cx = 0x1030, .dx = 0x0300});
  pass(2500ms);
  EXPECT_EQ(calls.load(), 0);
  pass(3s);
  EXPECT_EQ(calls.load(), 1);
}

TEST_F(Time, WaitingSleepsAndTakesInterrupts) {
  const auto calls = count_calls(0x1C);
  const uint16_t stack = get(sp);
  ASSERT_TRUE(interrupt(0x15, {.ax = 0x8600, .cx = 0x000F, .dx = 0x4240}));
  EXPECT_FALSE(carry());
  EXPECT_EQ(get(sp), stack);
  EXPECT_EQ(calls.load(), 18);
  EXPECT_GT(machine.idle_time(), 950ms);
}

TEST_F(Time, TheWaitFlagIsSetLater) {
  interrupt(0x15, {.ax = 0x8300, .dx = 50'000});
  EXPECT_EQ(peek(buffer.linear().value), 0);
  pass(60ms);
  EXPECT_EQ(peek(buffer.linear().value), 0x80);
}

}  // namespace
}  // namespace dosx::test
