#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/process.h"

namespace dosx::test {
namespace {

struct CommandLine : testing::Test {
  void install(std::string_view guest, const std::string& name) const {
    write_file(folder / name, read_file(guest_path(guest)));
  }
  Finished run(const std::vector<std::string>& arguments) const {
    return run_dosx(arguments, folder.path());
  }

  void expect_refusal(const std::vector<std::string>& arguments, int status,
                      std::string_view cause) const {
    const Finished finished = run(arguments);
    EXPECT_EQ(finished.status, status);
    EXPECT_EQ(finished.output, "");
    EXPECT_NE(finished.error.find(cause), std::string::npos) << finished.error;
    EXPECT_EQ(std::ranges::count(finished.error, '\n'), 1) << finished.error;
  }

  TempFolder folder;
};

TEST_F(CommandLine, TheExampleReportsThePolicyOfItsConfiguration) {
  write_file(folder / "dosx.json", read_file(source_path("examples/dosx.json")));
  write_file(folder / "hostinfo.com", read_file(build_path("examples/hostinfo.com")));
  const Finished finished = run({"hostinfo.com"});
  EXPECT_EQ(finished.status, 0) << finished.error;
  for (const std::string_view line : {"DPMI version        0.90", "Extended pool       32768 KiB",
                                      "Largest block       24576 KiB", "Limits are checked  yes",
                                      "GREETING=Hello from dosx.json"}) {
    EXPECT_NE(finished.output.find(line), std::string::npos) << finished.output;
  }
}

TEST_F(CommandLine, AProgramIsFoundInAnyCaseAndWithoutItsExtension) {
  install("dpmi/child16.com", "Child.COM");
  EXPECT_EQ(run({"cHILD"}).status, 7);
}

TEST_F(CommandLine, AProgramOutsideTheCurrentFolderGetsADriveOfItsOwn) {
  install("dpmi/child16.com", "tools/child.com");
  write_file(folder / "work/keep", "");
  const Finished finished = run_dosx({"--trace", "dpmi", "../tools/child.com"}, folder / "work");
  EXPECT_EQ(finished.status, 7);
  EXPECT_NE(finished.error.find("31/0501 allocate memory"), std::string::npos) << finished.error;
}

TEST_F(CommandLine, AMissingProgramIs127) { expect_refusal({"absent.exe"}, 127, "absent.exe"); }

TEST_F(CommandLine, AnUnrunnableProgramIs126) {
  write_file(folder / "empty.exe", "");
  expect_refusal({"empty.exe"}, 126, "EMPTY.EXE");
  write_file(folder / "sub/file", "");
  expect_refusal({"sub"}, 126, "is a folder");
}

TEST_F(CommandLine, AFolderWithoutWindowsIsRefused) {
  write_file(folder / "win/readme.txt", "");
  expect_refusal({"--windows", "win"}, 126, "has no KRNL386.EXE");
  write_file(folder / "win/system/krnl386.exe", "MZ");
  expect_refusal({"--windows", "win"}, 126, "is not a Windows kernel");
  expect_refusal({"--windows", "absent"}, 127, "no such folder");
}

TEST_F(CommandLine, BadSettingsAre125) {
  install("dpmi/child16.com", "child.com");
  expect_refusal({"--drive", "D=absent", "child.com"}, 125, "not a folder");
  expect_refusal({"--screenshot", "absent/s.png", "child.com"}, 125, "cannot write the screenshot");
  expect_refusal({"--set", "memory.extended=lots", "child.com"}, 125, "memory.extended");
}

TEST_F(CommandLine, ACrashIs255AndNamesTheCauseTheSelectorAndTheRegisters) {
  install("dpmi/child32.com", "child.com");
  const Finished finished = run({"child.com", "c"});
  EXPECT_EQ(finished.status, 255);
  for (const std::string_view part :
       {"general protection fault", "beyond the segment limit, selector 0",
        "eax=", "limit=000000FF"}) {
    EXPECT_NE(finished.error.find(part), std::string::npos) << finished.error;
  }
}

TEST_F(CommandLine, ATimeOutIs124AndStillSavesTheScreen) {
  write_file(folder / "spin.com", "\xFA\xEB\xFE");  // cli; jmp $
  expect_refusal({"--headless", "--timeout", "0.05", "--screenshot", "s.png", "spin.com"}, 124,
                 "timed out");
  EXPECT_EQ(read_file(folder / "s.png").substr(1, 3), "PNG");
}

}  // namespace
}  // namespace dosx::test
