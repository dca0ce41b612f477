#include <gtest/gtest.h>

#include "tests/support/process.h"
#include "tests/support/terminal_session.h"

namespace dosx::test {
namespace {

class RealTerminal : public testing::Test {
 protected:
  static std::vector<std::string> guest(const std::string& name) {
    return dosx_command({"--timeout", "100", guest_path("pc/" + name)});
  }
  TempFolder folder;
};

// Wine's console takes the terminal for itself, so only Linux shows what dosx does to it.
class UnixTerminal : public RealTerminal {
 protected:
  void SetUp() override {
    if (is_under_wine()) GTEST_SKIP() << "Wine owns the terminal's modes and signals";
  }
};

TEST_F(RealTerminal, TextAndKeysAreTranslated) {
  TerminalSession session(guest("keys.com"), folder.path());
  ASSERT_TRUE(session.expect("é") && session.expect_raw()) << session.output;
  session.type("aü\033[A\033[20~q");
  EXPECT_EQ(session.wait(), 7);
  for (const char* code : {"1E61", "0081", "48E0", "4300"}) {
    ASSERT_TRUE(session.expect(code)) << session.output;
  }
}

TEST_F(RealTerminal, ADrawnScreenIsShown) {
  TerminalSession session(guest("menu.com"), folder.path());
  ASSERT_TRUE(session.expect("║Menu") && session.expect_raw()) << session.output;
  session.type("A");
  EXPECT_EQ(session.wait(), 'A');
}

TEST_F(UnixTerminal, ItIsRestoredAfterASignal) {
  TerminalSession session(guest("menu.com"), folder.path());
  ASSERT_TRUE(session.expect("║Menu") && session.expect_raw());
  session.terminate();
  EXPECT_EQ(session.wait(), 128 + 15);
  EXPECT_TRUE(session.expect("\033[?1049l"));
  EXPECT_TRUE(session.is_cooked());
}

TEST_F(UnixTerminal, ControlCEndsAStuckTool) {
  TerminalSession session(guest("stuck.com"), folder.path());
  ASSERT_TRUE(session.expect("stuck"));
  EXPECT_TRUE(session.is_cooked());
  session.type("\3");
  EXPECT_EQ(session.wait(), 130);
}

TEST_F(UnixTerminal, WhatIsTypedAheadReachesTheShell) {
  TerminalSession session({"sh", "-c", R"("$0" "$1"; read rest; echo "shell got $rest")",
                           dosx_command({}).front(), guest_path("pc/keys.com")},
                          folder.path());
  session.type("aqlater\n");
  EXPECT_TRUE(session.expect("shell got later")) << session.output;
}

TEST(NoTerminal, ConsoleTextGoesToStandardErrorAndKeysComeFromThePipe) {
  const TempFolder folder;
  const Finished run =
      run_dosx({"--timeout", "100", guest_path("pc/keys.com")}, folder.path(), "a\nq");
  EXPECT_EQ(run.status, 7);
  EXPECT_EQ(run.output, "1E61 1C0D ");
  EXPECT_EQ(run.error, "café:");
}

TEST(ScriptOption, DrivesAGuestWithNoWindow) {
  const TempFolder folder;
  write_file(folder / "s", "wait idle\r\nclick 300 200\r\nwait idle\r\nkey alt+f4\r\ntype q\r\n");
  const Finished run =
      run_dosx({"--headless", "--timeout", "100", "--script", "s", guest_path("pc/pointer.com")},
               folder.path());
  EXPECT_EQ(run.status, 0) << run.error;
  EXPECT_EQ(run.output, "FFFF 012C 00C8 6B00 ");
}

TEST(ScriptOption, AMistakeStopsTheRunBeforeItStarts) {
  const TempFolder folder;
  write_file(folder / "s", "key enter\nwiat idle\n");
  const Finished run = run_dosx({"--script", "s", guest_path("pc/keys.com")}, folder.path());
  EXPECT_EQ(run.status, 125);
  EXPECT_EQ(run.error, "dosx: s:2: \"wiat\" is not a command; did you mean wait?\n");
}

}  // namespace
}  // namespace dosx::test
