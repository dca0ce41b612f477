#pragma once

#include <gtest/gtest.h>

#include <cstring>

#include "tests/support/process.h"

namespace dosx::test {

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

// A drive for Windows, with the reporting program on it.
struct WindowsDrive : testing::Test {
  WindowsDrive() { write_file(drive / "REPORT.EXE", read_file(guest_path("win16/report.exe"))); }

  Finished run_script(std::string_view script, std::vector<std::string> arguments) const {
    write_file(drive / "script.txt", script);
    arguments.insert(arguments.begin(),
                     {"--headless", "--timeout", "300", "--script", "script.txt"});
    return run_dosx(arguments, drive.path());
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

struct Windows31 : WindowsDrive {
  void SetUp() override {
    const auto installed = corpus_folder("win31/WINDOWS");
    if (!installed) GTEST_SKIP() << "DOSX_CORPUS has no win31";
    fs::copy(*installed, drive / "WINDOWS", fs::copy_options::recursive);
    fs::remove(drive / "WINDOWS/SYSTEM/DOSX.EXE");
  }
};

}  // namespace dosx::test
