// Windows 3.1 itself: its kernels, its ways of starting, and Setup.

#include <gtest/gtest.h>

#include <cstring>

#include "tests/support/process.h"

namespace dosx::test {
namespace {

namespace fs = std::filesystem;

// What tests/guests/win16/report.exe.asm writes.
struct Report {
  static constexpr uint16_t mode_flags = 0x31;
  static constexpr uint16_t standard_mode = 0x11;

  uint16_t win_flags;
  uint16_t dpmi_version;
  uint32_t free_space;
  uint16_t segments_in_use;
  uint16_t failed_starts;
};

struct Windows31 : testing::Test {
  void SetUp() override {
    const auto installed = corpus_folder("win31/WINDOWS");
    if (!installed) GTEST_SKIP() << "DOSX_CORPUS has no win31";
    fs::copy(*installed, drive / "WINDOWS", fs::copy_options::recursive);
    fs::remove(drive / "WINDOWS/SYSTEM/DOSX.EXE");
    write_file(drive / "REPORT.EXE", read_file(guest_path("win16/report.exe")));
  }

  // Runs dosx, which must end well and without a word, and takes the reports that were made.
  std::vector<Report> run(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"--headless", "--timeout", "120"});
    const Finished finished = run_dosx(arguments, drive.path());
    EXPECT_EQ(finished.status, 0);
    EXPECT_EQ(finished.error, "");
    if (!fs::exists(drive / "REPORT.BIN")) return {};
    const std::string bytes = read_file(drive / "REPORT.BIN");
    fs::remove(drive / "REPORT.BIN");
    std::vector<Report> reports(bytes.size() / sizeof(Report));
    std::memcpy(reports.data(), bytes.data(), reports.size() * sizeof(Report));
    return reports;
  }

  Report run_once(const std::vector<std::string>& arguments) const {
    const std::vector<Report> reports = run(arguments);
    EXPECT_EQ(reports.size(), 1);
    const Report report = reports.empty() ? Report{} : reports[0];
    EXPECT_EQ(report.win_flags & Report::mode_flags, Report::standard_mode);
    return report;
  }

  void expect_no_loss_between_reports(const std::vector<std::string>& arguments) const {
    const std::vector<Report> reports = run(arguments);
    ASSERT_EQ(reports.size(), 2);
    EXPECT_EQ(reports[1].free_space, reports[0].free_space);
    EXPECT_LE(reports[1].segments_in_use, reports[0].segments_in_use);
    EXPECT_EQ(reports[1].failed_starts, 0);
  }

  void run_at_every_start(std::string_view command) const {
    std::string profile = read_file(drive / "WINDOWS/WIN.INI");
    profile.insert(profile.find("\nrun=") + 5, command);
    write_file(drive / "WINDOWS/WIN.INI", profile);
  }

  TempFolder drive;
};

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
  write_file(drive / "RESTART", "");
  expect_no_loss_between_reports({"WINDOWS/WIN.COM", "/S"});
}

TEST_F(Windows31, FiveHundredStartsLeaveSelectorsAndMemoryAsTheyWere) {
  for (const std::string kernel : {"krnl386", "krnl286"}) {
    expect_no_loss_between_reports(
        {"--set", "windows.kernel=" + kernel, "--windows", "WINDOWS", "C:\\REPORT.EXE", "l"});
  }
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
  run_once({"--windows", "WINDOWS", "C:\\REPORT.EXE"});
}

}  // namespace
}  // namespace dosx::test
