#include <utility>

#include "tests/pc/attended_pc.h"

namespace dosx::test {
namespace {

using platform::Typed;

struct FakeTerminal final : platform::Terminal {
  void write(std::string_view utf8) override { text += utf8; }
  void clear() override { text.clear(); }
  bool is_foreground() override { return foreground; }
  void listen(bool on) override { listening = on; }
  std::optional<platform::TerminalInput> read() override { return take_first(input); }
  bool take_interrupt() override { return std::exchange(interrupted, false); }
  void end_as_interrupted() override { ended_interrupted = true; }
  void show(const platform::TerminalPicture& shown) override { picture = shown; }
  void hide() override { picture.reset(); }

  std::string text;
  std::deque<platform::TerminalInput> input;
  std::optional<platform::TerminalPicture> picture;
  bool foreground = true;
  bool listening = false;
  bool interrupted = false;
  bool ended_interrupted = false;
};

class OnTerminal : public AttendedPc {
 protected:
  frontend::Frontend::Hosts with_terminal() {
    streams.terminals = {true, true, true};
    frontend::Frontend::Hosts result = hosts();
    result.terminal = &terminal;
    return result;
  }
  pc::Outcome spin(platform::Duration time) {
    machine.jump(place({0xF4, 0xEB, 0xFD}));  // hlt; jmp back
    return machine.run(clock.now() + time);
  }

  FakeTerminal terminal;
  frontend::Frontend front{machine, board, with_terminal()};
};

TEST_F(OnTerminal, TextStreamsTranslatedAndCannotDriveTheTerminal) {
  board.console().write("caf\x82 \xC9\033[2J\r\n");
  for (int i = 0; i < 30; ++i) board.console().write("\n");
  pass(100ms);
  front.finish({});
  EXPECT_EQ(terminal.text, "café ╔←[2J\r\n" + std::string(30, '\n'));
  EXPECT_FALSE(terminal.picture);
}

TEST_F(OnTerminal, AToolThatReadsNoKeysLeavesThemForTheShell) {
  terminal.input = {Typed{u'l'}};
  interrupt(0x16, {0x0100});
  for (int i = 0; i < 50; ++i) board.console().peek_key();
  interrupt(0x15, {.ax = 0x8600, .cx = 0x10});
  EXPECT_FALSE(terminal.listening);
  EXPECT_EQ(terminal.input.size(), 1);
}

TEST_F(OnTerminal, OnlyTheKeysThatAreAskedForAreTaken) {
  terminal.input = {Typed{u'é'}, Typed{.what = u'x', .alt = true}, Typed{u'\n'}, Typed{u'l'}};
  EXPECT_EQ(read_key(), 0x0082);
  EXPECT_EQ(read_key(), 0x2D00);
  EXPECT_EQ(read_key(), 0x1C0D);
  EXPECT_TRUE(terminal.listening);
  interrupt(0x15, {.ax = 0x8600, .cx = 0x10});
  EXPECT_FALSE(terminal.listening);
  EXPECT_EQ(terminal.input.size(), 1);
}

TEST_F(OnTerminal, WatchingTheBufferIsAskingToo) {
  terminal.input = {Typed{u'a'}, Typed{u'l'}};
  machine.cpu.load_segment(ds, pc::bios_data_segment);
  // hlt; mov ax, [1Ah]; cmp ax, [1Ch]; je back; then hlt for good
  machine.jump(place({0xF4, 0xA1, 0x1A, 0, 0x3B, 0x06, 0x1C, 0, 0x74, 0xF6, 0xF4, 0xEB, 0xFD}));
  resume(10s);
  EXPECT_EQ(terminal.input.size(), 1);
  EXPECT_EQ(machine.memory.read<uint16_t>({0x41E}), 0x1E61);
}

TEST_F(OnTerminal, PlainLinesWrittenDirectlyStillStream) {
  board.console().write("> ab");
  draw(3, 0, "X");
  draw(0, 1, "next");
  interrupt(0x10, {.ax = 0x0200, .dx = 0x0104});
  board.console().write("!");
  EXPECT_EQ(terminal.text, "> ab\r> aX\r\nnext!");
}

TEST_F(OnTerminal, ADrawnScreenIsMirroredAndItsTextIsLeftBehind) {
  board.console().write("before\r\n");
  draw(2, 3, "\x10Menu", 0x1E);
  pass(80ms);
  ASSERT_TRUE(terminal.picture && terminal.listening);
  EXPECT_EQ(terminal.picture.value().cells[3 * 80 + 2],
            (platform::TerminalPicture::Cell{u'►', 0x1E}));
  front.say("dosx: held");
  EXPECT_EQ(errors, "");
  front.finish({});
  EXPECT_FALSE(terminal.picture || terminal.listening);
  EXPECT_EQ(terminal.text, "before\r\n  ►Menu\r\n");
  EXPECT_EQ(errors, "dosx: held\n");
}

TEST_F(OnTerminal, LinesThatScrollOffAMirroredScreenAreKept) {
  draw(0, 0, "title", 0x70);
  std::string lines = "\r\n";
  for (int i = 0; i < 40; ++i) lines += std::to_string(i) + "\r\n";
  board.console().write(lines);
  front.finish({});
  EXPECT_EQ(terminal.text, "title" + lines);
}

TEST_F(OnTerminal, AProgramThatPutsTheScreenBackLeavesNothing) {
  board.console().write("before\r\n");
  draw(0, 0, "covers", 0x70);
  pass(80ms);
  draw(0, 0, "before");
  front.finish({});
  EXPECT_EQ(terminal.text, "before\r\n");
}

TEST_F(OnTerminal, ABackgroundJobDoesNotTakeTheScreen) {
  terminal.foreground = false;
  draw(0, 5, "x", 0x70);
  pass(80ms);
  EXPECT_FALSE(terminal.picture || terminal.listening);
}

TEST_F(OnTerminal, ControlCIsAKeyAndEndsAGuestThatIgnoresIt) {
  terminal.interrupted = true;
  EXPECT_EQ(read_key(), 0x2E03);
  EXPECT_EQ(spin(2s).kind, pc::Outcome::Kind::timed_out);
  terminal.interrupted = true;
  const pc::Outcome outcome = spin(2s);
  EXPECT_EQ(outcome.exit_code, 130);
  front.finish(outcome);
  EXPECT_TRUE(terminal.ended_interrupted);
}

TEST_F(OnTerminal, ControlCEndsAGraphicsGuestAtOnce) {
  interrupt(0x10, {0x0012});
  terminal.interrupted = true;
  EXPECT_EQ(spin(100ms).exit_code, 130);
}

TEST_F(OnTerminal, AGuestThatSwallowsControlCEndsAtTheFourthInARow) {
  terminal.input.assign(3, Typed{u'\3'});
  for (int i = 0; i < 3; ++i) EXPECT_EQ(read_key(), 0x2E03);
  EXPECT_NE(messages.find("a fourth in a row ends it"), std::string::npos);
  terminal.interrupted = true;
  EXPECT_EQ(spin(100ms).exit_code, 130);
}

TEST_F(OnTerminal, AFullScreenGuestMayTakeControlCAnyNumberOfTimes) {
  draw(0, 5, "x", 0x70);
  pass(80ms);
  terminal.input.assign(10, Typed{u'\3'});
  for (int i = 0; i < 10; ++i) EXPECT_EQ(read_key(), 0x2E03);
  EXPECT_EQ(messages, "");
}

TEST_F(OnTerminal, AStuckFullScreenGuestEndsAtTheSecondControlC) {
  draw(0, 5, "x", 0x70);
  terminal.input = {Typed{u'\3'}, Typed{u'\3'}};
  EXPECT_EQ(spin(2s).kind, pc::Outcome::Kind::timed_out);
  terminal.input = {Typed{u'\3'}};
  EXPECT_EQ(spin(2s).exit_code, 130);
}

class WithoutTerminal : public AttendedPc {
 protected:
  frontend::Frontend front{machine, board, hosts()};
};

TEST_F(WithoutTerminal, ConsoleTextGoesToStandardError) {
  board.console().write("said\r\n");
  draw(0, 9, "drawn", 0x4F);
  front.finish({});
  EXPECT_EQ(errors, "said\r\ndrawn\r\n");
  EXPECT_EQ(streams.output, "");
}

TEST_F(WithoutTerminal, KeysComeFromStandardInputUntilItEnds) {
  streams.input = "y\r\nn";
  for (const char expected : {'y', '\r', 'n'}) EXPECT_EQ(low_byte(read_key()), expected);
  EXPECT_FALSE(interrupt(0x16, {0}));
  EXPECT_NE(messages.find("waits for a key"), std::string::npos);
}

}  // namespace
}  // namespace dosx::test
