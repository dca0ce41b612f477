// Windows 3.1 itself: its kernels, its ways of starting, its DOS boxes, and Setup.

#include <set>

#include "tests/corpus/windows_drive.h"

namespace dosx::test {
namespace {

TEST_F(Windows31, AProgramSeesStandardModeAndDpmi) {
  EXPECT_EQ(run_once({"--windows", "WINDOWS", "C:\\REPORT.EXE"}).dpmi_version, 0x005A);
}

TEST_F(Windows31, AMissingProgramIsRefusedBeforeWindowsStarts) {
  EXPECT_EQ(run_dosx({"--headless", "--windows", "WINDOWS", "C:\\ABSENT.EXE"}, drive.path()).status,
            127);
}

TEST_F(Windows31, FreeMemoryFollowsThePool) {
  const uint32_t small =
      run_once({"--set", "memory.extended=4MiB", "--windows", "WINDOWS", "C:\\REPORT.EXE"})
          .free_space;
  const uint32_t large =
      run_once({"--set", "memory.extended=12MiB", "--windows", "WINDOWS", "C:\\REPORT.EXE"})
          .free_space;
  EXPECT_NEAR(large - small, 8 << 20, 64 << 10);
}

TEST_F(Windows31, Krnl286RunsWhenAskedForOrAlone) {
  const Report asked =
      run_once({"--set", "windows.kernel=krnl286", "--windows", "WINDOWS", "C:\\REPORT.EXE"});
  EXPECT_LT(asked.free_space, 16 << 20);
  fs::remove(drive / "WINDOWS/SYSTEM/KRNL386.EXE");
  EXPECT_EQ(run_once({"--windows", "WINDOWS", "C:\\REPORT.EXE"}).free_space, asked.free_space);
}

TEST_F(Windows31, WinComStartsItTwiceWithTheSameMemory) {
  write_file(drive / "TWICE.BAT",
             "WINDOWS\\WIN /S C:\\REPORT.EXE\r\nWINDOWS\\WIN /S C:\\REPORT.EXE\r\n");
  expect_no_loss_between_reports({"TWICE.BAT"});
}

TEST_F(Windows31, ARestartLosesNoMemory) {
  write_file(drive / "RESTART", "");
  run_at_every_start("C:\\REPORT.EXE");
  expect_no_loss_between_reports({"--windows", "WINDOWS"});
}

TEST_F(Windows31, FiveHundredStartsLeaveSelectorsAndMemoryAsTheyWere) {
  for (const std::string kernel : {"krnl386", "krnl286"}) {
    expect_no_loss_between_reports(
        {"--set", "windows.kernel=" + kernel, "--windows", "WINDOWS", "C:\\REPORT.EXE", "l"});
  }
}

TEST_F(Windows31, ItStartsWithoutWinCom) {
  fs::remove(drive / "WINDOWS/WIN.COM");
  write_file(drive / "RESTART", "");
  run_at_every_start("C:\\REPORT.EXE");
  expect_no_loss_between_reports({"--windows", "WINDOWS"});
}

TEST_F(Windows31, ADosBoxRunsDpmiProgramsAndReturns) {
  write_file(drive / "PAGES32.COM", read_file(guest_path("dpmi/pages32.com")));
  for (const std::string kernel : {"krnl386", "krnl286"}) {
    const Finished finished =
        run_script(R"(
        wait text C:\WINDOWS>
        type \PAGES32
        key enter
        type if not errorlevel 1 echo passed> \BOX.TXT
        key enter
        type "exit\n"
        wait idle
        key enter
        wait idle
        key alt+f r
        wait idle
        type C:\REPORT.EXE
        key enter)",
                   {"--set", "windows.kernel=" + kernel, "--windows", "WINDOWS", "DOSPRMPT.PIF"});
    EXPECT_EQ(finished.status, 0) << finished.error;
    EXPECT_EQ(read_file(drive / "BOX.TXT"), "passed\r\n");
    EXPECT_TRUE(fs::remove(drive / "REPORT.BIN"));
    fs::remove(drive / "BOX.TXT");
  }
}

TEST_F(Windows31, EveryPetzoldProgramStarts) {
  const auto programs = corpus_folder("petzold");
  if (!programs) GTEST_SKIP() << "DOSX_CORPUS has no petzold";
  fs::copy(*programs, drive / "P", fs::copy_options::recursive);
  const auto screen_with = [&](const std::string& program) {
    // RANDRECT never rests.
    const std::string script =
        program.ends_with("RANDRECT.EXE") ? "wait 3s\nquit" : "wait idle\nquit";
    const Finished finished =
        run_script(script, {"--screenshot", "s.png", "--windows", "WINDOWS", program});
    EXPECT_EQ(finished.status, 0) << program;
    EXPECT_EQ(finished.error, "") << program;
    return read_file(drive / "s.png");
  };
  const std::string bare = screen_with("C:\\P\\CHAP15\\FORMFEED.EXE");
  std::set<std::string> windowless;
  for (const auto& entry : fs::recursive_directory_iterator(drive / "P")) {
    if (entry.path().extension() != ".EXE") continue;
    const std::string chapter = entry.path().parent_path().filename();
    if (screen_with("C:\\P\\" + chapter + '\\' + entry.path().filename().string()) == bare)
      windowless.insert(entry.path().stem());
  }
  EXPECT_EQ(windowless, (std::set<std::string>{"FORMFEED", "MFCREATE", "SCRAMBLE"}));
}

TEST_F(Windows31, SetupInstallsAWindowsThatBoots) {
  const auto disks = corpus_folder("win31-disks");
  if (!disks) GTEST_SKIP() << "DOSX_CORPUS has no win31-disks";
  fs::remove_all(drive / "WINDOWS");
  fs::copy(*corpus_folder("win31") / "AUTO.SHH", drive.path());
  const Finished setup =
      run_dosx({"--headless", "--timeout", "300", *disks / "SETUP.EXE", "/i", "/h:c:\\auto.shh"},
               drive.path());
  EXPECT_EQ(setup.status, 0) << setup.error;
  EXPECT_EQ(setup.error.find("dosx:"), std::string::npos) << setup.error;
  run_once({"--windows", "WINDOWS", "C:\\REPORT.EXE"});
}

}  // namespace
}  // namespace dosx::test
