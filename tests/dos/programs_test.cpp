#include "tests/dos/dos_rig.h"

namespace dosx::dos {
namespace {

struct Programs : DosRig {
  Programs() { install("show.com"); }

  std::string refusal(const std::string& path, StartFailure::Kind kind,
                      const Strings& arguments = {}) {
    const auto started = kernel().start(path, arguments);
    if (started) return "started";
    EXPECT_EQ(started.error().kind, kind);
    return started.error().message;
  }
};

TEST_F(Programs, GetTheirTailEnvironmentAndPath) {
  settings.environment = {{"NAME", "é"}, {"PATH", "C:\\BIN"}};
  EXPECT_EQ(run("show.com", {"7", "two words", "say \"hi\"", ""}), 7);
  EXPECT_EQ(streams.output, "[ 7 \"two words\" \"say \\\"hi\\\"\" \"\"]\r\n");
  streams.output.clear();
  run("show.com", {"e"});
  EXPECT_EQ(
      streams.output,
      "[ "
      "e]\r\nCOMSPEC=C:\\COMMAND.COM\r\nPROMPT=$P$G\r\nTEMP=C:\\DOSX.TMP\r\nTMP=C:\\DOSX.TMP\r\n"
      "TMPDIR=C:\\DOSX.TMP\r\nNAME="
      "\x82\r\nPATH=C:\\BIN\r\nC:\\SHOW."
      "COM\r\n");
}

TEST_F(Programs, ThatCannotRunAreRefusedWithTheReason) {
  using enum StartFailure::Kind;
  put("text.exe", "not a program");
  put("cut.exe", test::read_file(test::guest_path("dos/high.exe")).substr(0, 20));
  put("huge.com", std::string(0x10000, '\x90'));
  EXPECT_EQ(refusal("none.com", not_found), "none.com: no such program");
  for (const char* name : {"text.exe", "huge.com"}) {
    EXPECT_NE(refusal(name, not_runnable).find("not a DOS program"), std::string::npos);
  }
  EXPECT_NE(refusal("cut.exe", not_runnable).find("cut short"), std::string::npos);
  EXPECT_NE(refusal("show.com", bad_arguments, {"日本"}).find("code page"), std::string::npos);
}

TEST_F(Programs, ALongCommandLineIsPassedWholeOrRefused) {
  const std::string word(126, 'x');
  EXPECT_NE(refusal("show.com", StartFailure::Kind::bad_arguments, {word}).find("too long"),
            std::string::npos);
  put("knows.com", get("show.com") + "CMDLINE");
  run("knows.com", {"e", word});
  EXPECT_NE(streams.output.find("CMDLINE=C:\\KNOWS.COM e " + word + "\r\n"), std::string::npos);
}

TEST_F(Programs, ADjgppProgramGetsAwkwardArgumentsByProxy) {
  install("go32.exe");
  EXPECT_EQ(run("go32.exe", {"it's", std::string(200, 'x')}), 0) << streams.output;
  EXPECT_EQ(streams.output, " !proxy 0003 ");
}

TEST_F(Programs, AreFoundAlongThePath) {
  put("bin/tool.com", get("show.com"));
  settings.environment = {{"PATH", "C:\\NONE;C:\\BIN"}};
  EXPECT_EQ(run("tool", {"4"}), 4);
}

TEST_F(Programs, AnExeThatAsksForNoMemoryLoadsHighAndIsRelocated) {
  EXPECT_TRUE(passes("high.exe"));
}

TEST_F(Programs, ExecKeepsTheParentsStateAndGivesEachExitCode) {
  install("high.exe");
  EXPECT_TRUE(passes("exec.com"));
}

TEST_F(Programs, AResidentProgramKeepsItsMemoryAndItsHook) {
  std::vector<bool> stayed;
  kernel().observe_process_end([&](uint16_t, bool stays) { stayed.push_back(stays); });
  EXPECT_TRUE(passes("resident.com"));
  EXPECT_EQ(stayed, (std::vector{true, false}));
}

TEST_F(Programs, ABuiltInProgramNeedsNoFile) {
  kernel().add_builtin({"OWN.EXE", {0xB8, 0x2A, 0x4C, 0xCD, 0x21}});
  EXPECT_EQ(run("C:\\ANY\\OWN.EXE"), 42);
}

TEST_F(Programs, BreakAndCriticalErrorHandlersDecideWhatHappens) {
  streams.terminals = {true, false, false};
  console.type("\3a\3b\3");
  install("handlers.com");
  EXPECT_EQ(run("handlers.com"), 130) << streams.output;
  EXPECT_EQ(console.screen, "^C\r\n^C\r\n^C\r\n");
}

}  // namespace
}  // namespace dosx::dos
