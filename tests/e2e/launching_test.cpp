// PIF files, what a Win16 program is started with, and the self-test.

#include <gtest/gtest.h>

#include "tests/support/pif_file.h"
#include "tests/support/process.h"
#include "tests/support/wine_desktop.h"

namespace dosx::test {
namespace {

struct Launching : testing::Test {
  Launching() {
    write_file(folder / "BIN/SHOW.COM", read_file(guest_path("dos/show.com")));
    write_file(folder / "BIN/MARK.COM", read_file(guest_path("dos/mark.com")));
    write_file(folder / "START.EXE", read_file(guest_path("win16/start.exe")));
    write_file(folder / "DATA/IN.TXT", "");
  }

  Finished run(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"--headless", "--timeout", "100"});
    return run_dosx(arguments, folder.path());
  }
  Finished run_pif(const std::string& bytes, std::vector<std::string> arguments = {}) const {
    write_file(folder / "BIN/A.PIF", bytes);
    arguments.insert(arguments.begin(), "BIN/A.PIF");
    return run(arguments);
  }

  TempFolder folder;
};

TEST_F(Launching, APifGivesTheProgramItsArgumentsAndItsFolder) {
  EXPECT_EQ(run_pif(pif_file("C:\\BIN\\MARK.COM", "IN.TXT   ", "C:\\DATA")).status, 0);
  EXPECT_EQ(read_file(folder / "DATA/IN.TXT"), "MARK C:\\DATA");
  EXPECT_EQ(run_pif(pif_file("SHOW", "basic", "", R"(/d:"x y" %PROMPT%)")).output,
            "[ /d:\"x y\" $P$G]\r\n");
  EXPECT_EQ(run_pif(pif_file("D:\\MOVED\\SHOW.COM", "own", ""), {"given"}).output, "[ given]\r\n");
  EXPECT_EQ(run_pif(pif_file("COMMAND.COM", "/c echo hello", "")).output, "hello\r\n");
}

TEST_F(Launching, AProgramThatIsOnlyNamedAsAPifStillRuns) {
  EXPECT_EQ(run_pif(read_file(folder / "START.EXE")).status, 0);
  EXPECT_TRUE(std::filesystem::exists(folder / "START.BIN"));
}

TEST_F(Launching, APifThatCannotRunSaysWhy) {
  for (const auto& [bytes, status, cause] :
       {std::tuple{pif_file("NONE.EXE", "", ""), 127, "its program, NONE.EXE, does not exist"},
        {pif_file("SHOW.COM", "", "C:\\NONE"), 127, "its folder, C:\\NONE, does not exist"},
        {pif_file("", "", ""), 126, "names no program"},
        {pif_file("A.PIF", "", ""), 127, "does not exist"},
        {pif_file("SHOW.COM", "a\rb", ""), 126, "damaged"},
        {"text", 126, "too short"},
        {std::string(70'000, 'a'), 126, "too large"}}) {
    const Finished finished = run_pif(bytes);
    EXPECT_EQ(finished.status, status) << cause;
    EXPECT_NE(finished.error.find(cause), std::string::npos) << finished.error;
  }
}

TEST_F(Launching, WinExecRunsAPif) {
  write_file(folder / "A.PIF", pif_file("C:\\BIN\\MARK.COM", "IN.TXT", "C:\\DATA"));
  EXPECT_EQ(run({"START.EXE", "!A.PIF"}).status, 0);
  EXPECT_EQ(read_file(folder / "DATA/IN.TXT"), "MARK C:\\DATA");
}

TEST_F(Launching, AWin16CommandLineIsAnsi) {
  EXPECT_EQ(run({"START.EXE", "café.txt", "Ø"}).status, 0);
  EXPECT_EQ(read_file(folder / "START.BIN"),
            "\x11\x01\xB8"
            "caf\xE9.txt \xD8");
  const Finished refused = run({"START.EXE", "中"});
  EXPECT_EQ(refused.status, 125);
  EXPECT_NE(refused.error.find("code page 1252"), std::string::npos) << refused.error;
}

TEST_F(Launching, Win16TextIsInTheUsersCodePage) {
  if (!is_under_wine()) GTEST_SKIP() << "Linux has no ANSI code page";
  std::vector<std::string> command = dosx_command({"--headless", "START.EXE"});
  command.insert(command.begin(), {"env", "LC_ALL=ru_RU.UTF-8"});
  EXPECT_EQ(Process(command, folder.path()).wait().status, 0);
  EXPECT_EQ(read_file(folder / "START.BIN"), "\x11\x01\xA8");
}

TEST_F(Launching, TheSelfTestReportsEachPart) {
  Finished finished{};
  if (is_under_wine()) {
    WineDesktop desktop(folder.path());
    desktop.start("--self-test");
    finished = desktop.wait();
  } else {
    finished = run_dosx({"--self-test"}, folder.path());
  }
  EXPECT_EQ(finished.status, 0) << finished.output;
  for (const char* line :
       {"Interpreter     ok", "JIT             ok", "DPMI            ok", "Files           ok",
        is_under_wine() ? "Native window   ok" : "Native window   skipped"}) {
    EXPECT_NE(finished.output.find(line), std::string::npos) << finished.output;
  }
}

TEST_F(Launching, TheSelfTestNamesWhatFails) {
  if (is_under_wine()) GTEST_SKIP() << "Wine chooses its own temporary folder";
  std::vector<std::string> command = dosx_command({"--self-test"});
  command.insert(command.begin(), {"env", "TMPDIR=" + (folder / "none").string()});
  const Finished finished = Process(command, folder.path()).wait();
  EXPECT_EQ(finished.status, 1);
  EXPECT_NE(finished.output.find("FAILED: cannot make a temporary folder"), std::string::npos)
      << finished.output;
}

}  // namespace
}  // namespace dosx::test
