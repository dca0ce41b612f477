#include "tests/dos/dos_rig.h"

namespace dosx::dos {
namespace {

using namespace std::chrono_literals;

using Redirected = DosRig;

std::string every_byte(size_t count) {
  std::string bytes;
  for (size_t i = 0; i < count; ++i) bytes += static_cast<char>(i * 7 + i / 256);
  return bytes;
}

TEST_F(Redirected, StreamsAreSeparateAndByteExact) {
  const std::string bytes = streams.input = every_byte(600'000);
  install("cat.com");
  EXPECT_EQ(run("cat.com"), 0);
  EXPECT_TRUE(streams.output == bytes);
  EXPECT_EQ(streams.error, "done\n");
}

TEST_F(Redirected, InputStreamsThroughAndTheTimeLimitStillHolds) {
  streams.input = "first";
  streams.input_ends = false;
  install("cat.com");
  ASSERT_TRUE(kernel().start("cat.com", {}));
  EXPECT_EQ(resume(1s), -1);
  EXPECT_EQ(streams.output, "first");
  streams.input = " second";
  streams.input_ends = true;
  EXPECT_EQ(resume(), 0);
  EXPECT_EQ(streams.output, "first second");
}

TEST_F(Redirected, ASlowReaderHoldsTheProgramBackAndLosesNothing) {
  const std::string bytes = streams.input = every_byte(100'000);
  streams.output_room = 10;
  install("cat.com");
  ASSERT_TRUE(kernel().start("cat.com", {}));
  EXPECT_EQ(resume(1s), -1);
  EXPECT_FALSE(streams.input.empty());
  streams.output_room = SIZE_MAX;
  EXPECT_EQ(resume(), 0);
  EXPECT_TRUE(streams.output == bytes);
}

TEST_F(Redirected, APipeLooksLikeAFileThatCanBeSteppedBackIn) {
  streams.input = "abcdef";
  EXPECT_EQ(call({0x4400, 0}).dx & 0x80, 0);
  EXPECT_EQ(read(0, 3), "abc");
  EXPECT_EQ(streams.input, "def");
  EXPECT_EQ(seek(0, 1, -1).ax, 2);
  EXPECT_EQ(read(0, 9), "cdef");
}

TEST_F(Redirected, AskingForThePipesSizeLosesNothing) {
  streams.input = every_byte(500'000);
  const Regs end = seek(0, 2, 0);
  EXPECT_EQ(make_dword(end.dx, end.ax), 500'000U);
  seek(0, 0, 0);
  EXPECT_EQ(read(0, 100), every_byte(100));
}

TEST_F(Redirected, ADjgppProgramIsToldThatAPipeIsADeviceButNoTerminal) {
  EXPECT_TRUE(passes("go32.exe"));
}

TEST_F(Redirected, CharacterCallsReadItAndMeetItsEnd) {
  streams.input = "xone\r\ntwo\n";
  const auto line = [&] {
    machine.memory.write(at(buffer), uint16_t{20});
    call({.ax = 0x0A00, .dx = buffer});
    return machine.memory.read_string(at(buffer + 2), 20, '\r');
  };
  EXPECT_EQ(call({0x0B00}).ax, 0x0BFF);
  EXPECT_EQ(call({0x0800}).ax, 0x0800 + 'x');
  EXPECT_EQ(line(), "one");
  EXPECT_EQ(line(), "two");
  EXPECT_EQ(call({0x0B00}).ax, 0x0B00);
  EXPECT_EQ(call({0x0800}).ax, 0x081A);
}

struct Terminal : DosRig {
  Terminal() { streams.terminals = {true, true, true}; }
};

TEST_F(Terminal, ReadsAnEditedLineAtATime) {
  console.type(
      "wrong\x1B"
      "ab\bc\r");
  EXPECT_EQ(call({0x4400, 0}).dx, 0x80D3);
  EXPECT_EQ(read(0, 3), "ac\r");
  EXPECT_EQ(read(0, 3), "\n");
  EXPECT_TRUE(console.screen.ends_with("ab\b \bc\r\n"));
  console.keys.push_back({0, 0x3D});
  console.type("!\r\x1A\r");
  EXPECT_EQ(read(0, 9), "ac!\r\n");
  EXPECT_EQ(read(0, 9), "");
}

TEST_F(Terminal, RawModeNeitherEchoesNorBreaks) {
  call({0x4401, 0, 0, 0xF3});
  console.type("\3\b");
  EXPECT_EQ(read(0, 2), "\3\b");
  EXPECT_EQ(console.screen, "");
}

TEST_F(Terminal, AFunctionKeyIsAZeroAndItsScanCode) {
  console.keys.push_back({0xE0, 0x48});
  EXPECT_EQ(call({0x0700}).ax, 0x0700);
  EXPECT_EQ(call({.ax = 0x0600, .dx = 0xFF}).ax, 0x0648);
  EXPECT_TRUE(call({.ax = 0x0600, .dx = 0xFF}).zero);
}

TEST_F(Terminal, TabsBecomeSpaces) {
  write(2, "ab\tc");
  EXPECT_EQ(console.screen, "ab      c");
}

TEST_F(Terminal, ControlCEndsAProgramThatOnlyWorksOnFiles) {
  install("show.com");
  console.type("\3");
  EXPECT_EQ(run("show.com"), 130);
}

// Each program is a loop around one way of waiting.
struct Waiting : Terminal, testing::WithParamInterface<std::string> {};

TEST_P(Waiting, LeavesTheHostAsleep) {
  put("wait.com", GetParam() + '\xEB' + static_cast<char>(-2 - std::ssize(GetParam())));
  ASSERT_TRUE(kernel().start("wait.com", {}));
  EXPECT_EQ(resume(2s), -1);
  EXPECT_GT(machine.idle_time(), 1500ms);
}

INSTANTIATE_TEST_SUITE_P(Ways, Waiting,
                         testing::Values("\xB4\x0B\xCD\x21",          // input status
                                         "\xB4\x06\xB2\xFF\xCD\x21",  // direct console input
                                         "\xB4\x08\xCD\x21",          // read a key
                                         "\xB4\x2C\xCD\x21",          // get the time
                                         "\xB8\x80\x16\xCD\x2F",      // yield
                                         "\xCD\x28",                  // DOS idle
                                         "\xF4"));                    // halt

}  // namespace
}  // namespace dosx::dos
