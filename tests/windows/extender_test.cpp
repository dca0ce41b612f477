// dosx in the place of DOSX.EXE, with small kernels of our own.

#include "tests/support/rig.h"

namespace dosx::windows {
namespace {

using namespace std::chrono_literals;

struct StandIn : test::OnEachCore {
  void put(std::string_view guest, std::string_view name) const {
    test::write_file(folder / "WIN/SYSTEM" / name, test::read_file(test::guest_path(guest)));
  }
  int finish() {
    const pc::Outcome outcome = system().machine.run(clock.now() + 10s);
    EXPECT_EQ(outcome.kind, pc::Outcome::Kind::exited) << outcome.report;
    return outcome.exit_code;
  }
  int run_windows(const std::vector<std::string>& command = {}) {
    EXPECT_TRUE(system().windows.start("C:\\WIN", command));
    return finish();
  }
  int run_batch(std::string_view text) {
    test::write_file(folder / "GO.BAT", text);
    EXPECT_TRUE(system().dos.start("C:\\GO.BAT", {}));
    return finish();
  }
  std::string seen() const { return test::read_file(folder / "SEEN.TXT"); }
};
DOSX_ON_EACH_CORE(StandIn);

TEST_P(StandIn, TheKernelGetsItsCommandAndFindsTheWindowsFolder) {
  put("windows/krnl31.exe", "KRNL386.EXE");
  put("windows/krnl31.exe", "KRNL286.EXE");
  EXPECT_EQ(run_windows({"APP.EXE", "file"}), 0) << messages;
  EXPECT_TRUE(seen().starts_with(" APP.EXE file"));
  EXPECT_NE(seen().find("windir=C:\\WIN"), std::string::npos);
  EXPECT_NE(seen().find("C:\\WIN\\SYSTEM\\KRNL386.EXE"), std::string::npos);
}

TEST_P(StandIn, TheSettingChoosesTheKernel) {
  put("windows/krnl31.exe", "KRNL386.EXE");
  put("windows/krnl31.exe", "KRNL286.EXE");
  settings.windows_kernel = config::WindowsKernel::krnl286;
  EXPECT_EQ(run_windows(), 0) << messages;
  EXPECT_NE(seen().find("KRNL286.EXE"), std::string::npos);
}

TEST_P(StandIn, ARestartDoesNotRunTheProgramAgain) {
  put("windows/krnl31.exe", "KRNL386.EXE");
  test::write_file(folder / "RESTART", "");
  EXPECT_EQ(run_windows({"APP.EXE"}), 0) << messages;
  EXPECT_EQ(seen().find("APP.EXE"), std::string::npos);
}

TEST_P(StandIn, AnyProgramCanRunTheMissingDosxAndGetsItsStreamsBack) {
  put("windows/krnl31.exe", "KRNL386.EXE");
  run_batch("@WIN\\SYSTEM\\DOSX.EXE krnl286.exe /b\r\n@echo back\r\n");
  EXPECT_TRUE(seen().starts_with(" /b"));
  EXPECT_EQ(streams.output, "back\r\n");
}

TEST_P(StandIn, SetupCanCopyTheRealDosxIntoPlace) {
  put("windows/krnl31.exe", "KRNL386.EXE");
  run_batch("@echo real>WIN\\SYSTEM\\DOSX.EXE\r\n");
  EXPECT_EQ(test::read_file(folder / "WIN/SYSTEM/DOSX.EXE"), "real\r\n");
}

TEST_P(StandIn, AnotherProgramOfTheSameNameRunsAsItself) {
  put("dpmi/child16.com", "DOSX.EXE");
  EXPECT_EQ(run_batch("@WIN\\SYSTEM\\DOSX.EXE\r\n"), 7);
}

TEST_P(StandIn, TheKrnl286OfWindows30IsEnteredInProtectedModeAtRingOne) {
  put("windows/krnl30.exe", "KRNL286.EXE");
  put("windows/krnl30.exe", "USER.EXE");
  install("dpmi/descr16.com");
  EXPECT_EQ(run_batch("@WIN\\SYSTEM\\DOSX.EXE\r\n@if not errorlevel 1 descr16\r\n"), 0)
      << streams.output << messages;
}

TEST_P(StandIn, SetupCanDeleteItAndRunsItWithATrailingBlank) {
  put("windows/krnl31.exe", "KRNL386.EXE");
  put("dpmi/child16.com", "NEW.EXE");
  EXPECT_EQ(run_batch("@cd WIN\\SYSTEM\r\n@del DOSX.EXE\r\n@if exist DOSX.EXE echo still\r\n"
                      "@ren NEW.EXE DOSX.EXE\r\n"),
            0);
  EXPECT_EQ(streams.output + streams.error, "");
  const dos::Tail tail{"/b"};
  ASSERT_TRUE(system().dos.start("C:\\WIN\\SYSTEM\\dosx.exe ", tail));
  EXPECT_EQ(finish(), 0) << messages;
  EXPECT_TRUE(seen().starts_with(" /b"));
}

TEST_P(StandIn, WorkgroupsIsStartedWithTheOptionThatItsLoaderAccepts) {
  test::write_file(folder / "WIN/WIN.COM", test::read_file(test::guest_path("dos/show.com")));
  for (const char* name : {"WSWAP.EXE", "IFSMGR.386"}) put("dos/show.com", name);
  run_windows({"APP"});
  EXPECT_EQ(streams.output, "[ /D:T APP]\r\n");
}

TEST_P(StandIn, AutoexecGivesTheVariablesThatTheSettingsDoNot) {
  put("windows/krnl31.exe", "KRNL386.EXE");
  test::write_file(
      folder / "AUTOEXEC.BAT",
      "\xEF\xBB\xBFpath c:\\dos\r\n@SET PATH=%PATH%;C:\\WORD\r\nSET A=file\r\ndel *.*\r\n"
      "set B=%A%\r\nSET TEMP=C:\\GONE\r\nSET COMSPEC=X\r\ngoto end\r\nSET B=no\r\n:end");
  settings.environment["A"] = "setting";
  system().dos.boot_for_windows("C:\\WIN");
  EXPECT_EQ(run_windows(), 0) << messages;
  for (const char* text : {"PATH=C:\\DOS;C:\\WORD;C:\\WIN", "A=setting", "B=file",
                           "TEMP=C:\\DOSX.TMP", "COMSPEC=C:\\COMMAND.COM"}) {
    EXPECT_NE(seen().find(text), std::string::npos) << text;
  }
}

TEST_P(StandIn, AnIniFileThatWindowsWouldMisreadIsNamed) {
  put("windows/krnl31.exe", "KRNL386.EXE");
  test::write_file(folder / "WIN/A.INI", "\xEF\xBB\xBF[a]\r\n");
  test::write_file(folder / "WIN/B.INI", std::string("\xFF\xFE[\0", 4));
  test::write_file(folder / "WIN/C.INI", "[a]\rb=c\r");
  test::write_file(folder / "WIN/D.INI", "[a]\r\nb=c\r\n");
  run_windows();
  for (const char* text : {"A.INI starts with a byte-order mark", "B.INI is in UTF-16",
                           "C.INI ends its lines with CR alone"}) {
    EXPECT_NE(messages.find(text), std::string::npos) << messages;
  }
  EXPECT_EQ(messages.find("D.INI"), std::string::npos);
}

}  // namespace
}  // namespace dosx::windows
