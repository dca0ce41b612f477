#include "tests/support/host_script.h"
#include "tests/support/terminal_session.h"

namespace dosx::test {
namespace {

struct UnrulyCommand : HostScript {
  UnrulyCommand() {
    for (const std::string name : {"real.com", "client32.com"}) {
      std::filesystem::copy_file(guest_path("unruly/" + name), folder / name);
    }
  }
};

TEST_F(UnrulyCommand, WhatWasWrittenSurvivesAKill) {
  Process process(dosx_command({"--timeout", "100", "real.com", "w"}), folder.path());
  ASSERT_TRUE(eventually([&] { return process.output_so_far() == "kept"; }));
  process.kill();
  EXPECT_EQ(process.wait().status, 128 + 9);
  EXPECT_EQ(read_file(folder / "kept.txt"), "kept");
}

TEST_F(UnrulyCommand, TheTimeoutHoldsWhileNobodyReadsTheTrace) {
  options = {"--timeout", "1", "--trace", "dos"};
  EXPECT_EQ(shell("mkfifo pipe; exec 3<>pipe; dosx real.com t 2>&3"), "status 124");
}

TEST_F(UnrulyCommand, ControlCEndsAClientThatOnlyFaults) {
  if (is_under_wine()) GTEST_SKIP() << "Wine owns the terminal's modes and signals";
  TerminalSession session(
      dosx_command({"--timeout", "100", "--trace", "dpmi", "client32.com", "s"}), folder.path());
  ASSERT_TRUE(session.expect("31/0203"));
  session.type("\3");
  EXPECT_EQ(session.wait(), 130);
}

TEST_F(UnrulyCommand, ATruncatedProgramIs126WithTheCause) {
  write_file(folder / "cut.exe", read_file(guest_path("dos/go32.exe")).substr(0, 100));
  EXPECT_EQ(shell("dosx cut.exe"),
            "dosx: C:\\CUT.EXE: the file is cut short: it has 100 bytes, and its header calls for "
            "at least 1024\nstatus 126");
}

TEST_F(UnrulyCommand, AFileNameCannotDriveTheTerminal) {
  EXPECT_EQ(shell("dosx $'a\\e[2J.exe'"), "dosx: a\\x1B[2J.exe: no such program\nstatus 127");
}

}  // namespace
}  // namespace dosx::test
