#include "dosx/pc/devices/keyboard.h"

#include "tests/pc/bare_pc.h"

namespace dosx::test {
namespace {

using pc::Chord;
using platform::Key;

class Keys : public BarePc {
 protected:
  void press(const Chord& chord) { board.keyboard().type(pc::events_for(chord)); }
  uint16_t read(uint16_t function = 0x1000) {
    EXPECT_TRUE(interrupt(0x16, {function}));
    return get(ax);
  }
};

TEST_F(Keys, EveryCharacterCanBeTypedAndNoneIsLost) {
  std::string text;
  for (int character = 1; character < 256; ++character) text += static_cast<char>(character);
  board.type(text);
  pass(2s);
  for (const char character : text) EXPECT_EQ(low_byte(read(0)), static_cast<uint8_t>(character));
}

TEST_F(Keys, ChordsGiveTheDocumentedCodes) {
  const std::vector<std::pair<Chord, uint16_t>> cases{
      {{.key = Key::f1}, 0x3B00},
      {{.key = Key::f1, .shift = true}, 0x5400},
      {{.key = Key::f10, .control = true}, 0x6700},
      {{.key = Key::f10, .alt = true}, 0x7100},
      {{.key = Key::f12}, 0x8600},
      {{.key = Key{0x2D}, .alt = true}, 0x2D00},
      {{.key = Key{0x02}, .alt = true}, 0x7800},
      {{.key = Key{0x2E}, .control = true}, 0x2E03},
      {{.key = Key::tab, .shift = true}, 0x0F00},
      {{.key = Key::up}, 0x48E0},
      {{.key = Key::left, .control = true}, 0x73E0},
      {{.key = Key::del, .alt = true}, 0xA300},
      {{.key = Key::keypad_7}, 0x4700},
      {{.key = Key::keypad_7, .shift = true}, 0x4737},
      {{.key = Key::keypad_enter}, 0xE00D},
      {{.key = Key::escape, .alt = true}, 0x0100}};
  for (const auto& [chord, code] : cases) {
    press(chord);
    EXPECT_EQ(read(), code);
  }
}

TEST_F(Keys, TheOriginalFunctionsSeeAnOldKeyboard) {
  for (const Key key : {Key::f11, Key::up, Key::keypad_enter}) press({key});
  EXPECT_EQ(read(0), 0x4800);
  EXPECT_EQ(read(0), 0x1C0D);
}

TEST_F(Keys, CapsLockShiftsOnlyLetters) {
  press({Key::caps_lock});
  press({Key::pause});
  board.type("aB1");
  for (const char expected : {'A', 'b', '1'}) EXPECT_EQ(low_byte(read()), expected);
  EXPECT_EQ(read(0x1200), 0x0040);
}

TEST_F(Keys, ReadingSleepsUntilAKeyComes) {
  interrupt(0x16, {0x0100});
  EXPECT_TRUE(zero());
  EXPECT_FALSE(interrupt(0x16, {0x0000}, 1s));
  EXPECT_GT(machine.idle_time(), 900ms);
  board.type("x");
  EXPECT_TRUE(resume(1s));
  EXPECT_EQ(get(ax), 0x2D78);
}

TEST_F(Keys, PollingLeavesTheHostIdle) {
  machine.jump(place({0xB4, 0x01, 0xCD, 0x16, 0xEB, 0xFA}));  // mov ah, 1; int 16h; jmp back
  resume(1s);
  EXPECT_GT(machine.idle_time(), 700ms);
}

TEST_F(Keys, ALongLoopIsIdleOnlyWithAPointerShown) {
  // mov cx, 3000; loop $; mov ah, 1; int 16h; jmp back
  const RealPtr loop = place({0xB9, 0xB8, 0x0B, 0xE2, 0xFE, 0xB4, 0x01, 0xCD, 0x16, 0xEB, 0xF5});
  machine.jump(loop);
  resume(10ms);
  EXPECT_EQ(machine.idle_time(), 0s);
  interrupt(0x33, {0});
  interrupt(0x33, {1});
  machine.jump(loop);
  resume(1s);
  EXPECT_GT(machine.idle_time(), 900ms);
}

TEST_F(Keys, TheInterceptCanSwallowAKey) {
  machine.set_vector(0x15, place({0xF8, 0xCA, 0x02, 0x00}));  // clc; retf 2
  board.type("x");
  pass(20ms);
  EXPECT_EQ(board.keyboard().backlog(), 0);
  EXPECT_FALSE(board.console().peek_key());
}

TEST_F(Keys, BreakEmptiesTheBufferAndCallsItsVector) {
  const auto calls = count_calls(0x1B);
  board.type("x");
  press({.key = Key::control_break, .control = true});
  pass(20ms);
  EXPECT_EQ(calls.load(), 1);
  EXPECT_EQ(read(), 0);
}

TEST_F(Keys, TheDataPortKeepsItsByteForASecondReading) {
  out(0x21, {0xFF});
  board.type("x");
  pass(10ms);
  EXPECT_EQ(in(0x64) & 1, 1);
  EXPECT_EQ(in(0x60), 0x2D);
  EXPECT_EQ(in(0x64) & 1, 0);
  EXPECT_EQ(in(0x60), 0x2D);
  pass(10ms);
  EXPECT_EQ(in(0x60), 0xAD);
}

TEST_F(Keys, CommandsAreAcknowledged) {
  out(0x60, {0xF2});
  for (const int expected : {0xFA, 0xAB, 0x41}) {
    EXPECT_EQ(in(0x64) & 1, 1);
    EXPECT_EQ(in(0x60), expected);
  }
}

TEST_F(Keys, AProgramThatPollsSeesAnAnswerBeforeTheBiosTakesIt) {
  const RealPtr code = place({
      0xB0, 0x05, 0xE6, 0x60,  // mov al, 5; out 60h, al
      0xE4, 0x64, 0xA8, 0x01,  // in al, 64h; test al, 1
      0x74, 0xFA,              // jz to the in
      0xE4, 0x60, 0xCF,        // in al, 60h; iret
  });
  machine.set_vector(0x60, place({0xFB, 0xEA, low_byte(code.offset), high_byte(code.offset),
                                  low_byte(code.segment), high_byte(code.segment)}));  // sti; jmp
  ASSERT_TRUE(interrupt(0x60, {}, 100ms));
  EXPECT_EQ(get(al), 0xFE);
}

TEST_F(Keys, ACorruptBufferDoesNotHangTheHost) {
  machine.memory.fill({0x41E}, 32, 0x90);
  data.set(&pc::BiosData::key_tail, 0x1F);
  EXPECT_FALSE(board.console().peek_key());
}

}  // namespace
}  // namespace dosx::test
