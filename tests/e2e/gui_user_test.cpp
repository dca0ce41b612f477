#include <gtest/gtest.h>

#include "tests/support/wine_desktop.h"

namespace dosx::test {
namespace {

class NativeUser : public testing::Test {
 protected:
  void SetUp() override {
    if (!is_under_wine()) GTEST_SKIP() << "only dosx.exe has windows";
    desktop.emplace(folder.path());
  }

  void start(const std::string& guest, const std::string& options, const std::string& act = "") {
    write_file(folder / "guest.exe", read_file(guest_path("gui/user_" + guest + ".exe")));
    desktop->start(options + " guest.exe " + act, wine_debug);
  }
  Finished act(const std::string& letter, const std::string& options = "--timeout 100") {
    start("acts", options, letter);
    return desktop->wait();
  }
  void expect_checks_hold(const std::string& guest) {
    start(guest, "--timeout 100");
    const Finished finished = desktop->wait();
    ASSERT_EQ(finished.status, 0) << finished.error;
    EXPECT_EQ(read_file(folder / "RESULT.TXT"), "done\r\n");
  }
  // Of Windows functions, in a run that waits for two seconds.
  int calls_until_timeout(const std::string& letter) {
    const Finished finished = act(letter, "--timeout 2 --stats");
    EXPECT_EQ(finished.status, 124) << finished.error;
    return std::stoi(finished.error.substr(finished.error.find("api ") + 4));
  }

  std::string wine_debug = "-all";
  TempFolder folder;
  std::optional<WineDesktop> desktop;
};

TEST_F(NativeUser, AWindowPaintsAndHasMenusTimersADialogAndDpmi) { expect_checks_hold("windows"); }

TEST_F(NativeUser, ControlsHooksMdiAndTheClipboardTakeSixteenBitMessages) {
  expect_checks_hold("controls");
}

TEST_F(NativeUser, EachProcedureRunsAsTheTaskThatMadeItsWindow) { expect_checks_hold("tasks"); }

TEST_F(NativeUser, ExitWindowsAsksTheOtherTasksFirst) {
  start("session", "--timeout 100");
  EXPECT_EQ(desktop->wait().status, 0);
  EXPECT_EQ(read_file(folder / "RESULT.TXT"), "qQcCdone\r\nqQeE");
}

TEST_F(NativeUser, HooksSeeNewWindowsAndSentMessages) { expect_checks_hold("hooks"); }

TEST_F(NativeUser, DialogsHaveMenusAndCommonOnesTakeHooksAndTemplates) {
  expect_checks_hold("dialogs");
}

TEST_F(NativeUser, MisusedControlsAndTemplatesDoNotUpsetWin32) { expect_checks_hold("misuse"); }

TEST_F(NativeUser, AControlMayBeDestroyedFromWithinItsNotification) {
  wine_debug = "-all,warn+heap";  // Wine then overwrites what is freed.
  expect_checks_hold("dying");
}

TEST_F(NativeUser, AControlMayBeDestroyedEmptiedOrFilledDuringAnyMessage) {
  wine_debug = "-all,warn+heap";
  for (const char kind : std::string_view("beElLMscCmdD")) {
    start("sweep", "--timeout 100", {kind});
    const Finished finished = desktop->wait();
    EXPECT_EQ(finished.status, 0) << kind;
    EXPECT_EQ(finished.error, "") << kind;
  }
}

TEST_F(NativeUser, DocumentsAndHelpOpenInOtherTasks) {
  write_file(folder / "WINHELP.EXE", read_file(guest_path("gui/user_shell.exe")));
  expect_checks_hold("shell");
}

TEST_F(NativeUser, GetMessageSleepsUntilTheTimeout) { EXPECT_LT(calls_until_timeout("g"), 1000); }

TEST_F(NativeUser, AModalDialogSleepsUntilTheTimeout) { EXPECT_LT(calls_until_timeout("d"), 1000); }

// The host naps for 2 ms after every 20 polls, so a slow machine only makes fewer.
TEST_F(NativeUser, APeekMessageLoopNaps) { EXPECT_LT(calls_until_timeout("p"), 22'000); }

TEST_F(NativeUser, ATaskCanExitFromWithinAModalDialog) { EXPECT_EQ(act("e").status, 9); }

TEST_F(NativeUser, ACrashWithinAModalDialogIsReported) {
  const Finished finished = act("c");
  EXPECT_EQ(finished.status, 255);
  EXPECT_NE(finished.error.find("invalid opcode"), std::string::npos) << finished.error;
}

TEST_F(NativeUser, RealClicksAndKeysArrive) {
  start("acts", "--timeout 100", "i");
  ASSERT_TRUE(eventually([&] {
    desktop->xdotool({"mousemove", "50", "50", "click", "1", "key", "k", "sleep", "0.2"});
    return desktop->has_ended();
  }));
  EXPECT_EQ(desktop->wait().status, 'k');
}

}  // namespace
}  // namespace dosx::test
