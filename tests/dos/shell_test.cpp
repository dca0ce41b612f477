#include "tests/dos/dos_rig.h"

namespace dosx::dos {
namespace {

struct Shell : DosRig {
  Shell() {
    install("show.com");
    install("cat.com");
  }

  // With its line ends as '|'.
  std::string output_of(std::string_view script, const Strings& arguments = {}) {
    run_batch(script, arguments);
    std::string lines = std::exchange(streams.output, "");
    std::erase(lines, '\r');
    std::replace(lines.begin(), lines.end(), '\n', '|');
    return lines;
  }
};

TEST_F(Shell, ExpandsParametersAndVariables) {
  EXPECT_EQ(
      output_of("set A=one two\necho %1/%a%/%none%/100%%\nshift\necho %1\necho.\n", {"x", "y z"}),
      "x/one two//100%|\"y z\"||");
}

TEST_F(Shell, EchoesCommandsUnlessToldNotTo) {
  put("loud.bat", "rem seen\r\n@rem unseen\r\n");
  run("loud.bat");
  EXPECT_EQ(streams.output, "\r\nC:\\>rem seen\r\n");
}

TEST_F(Shell, ErrorlevelSteersAndBecomesTheExitCode) {
  EXPECT_EQ(output_of("show 3 >nul\nif errorlevel 4 echo four\nif errorlevel 3 echo three\n"
                      "if not errorlevel 4 echo %errorlevel%\n"),
            "three|3|");
  EXPECT_EQ(run_batch("show 5\necho still five\n"), 5);
  EXPECT_EQ(run_batch("exit 9\nshow 5\n"), 9);
}

TEST_F(Shell, AConditionGuardsItsRedirection) {
  EXPECT_EQ(
      output_of(
          "if exist *.bat echo yes\nif exist none echo no >made\nif \"a b\"==\"a b\" echo same\n"
          "if not a == A echo case\nif exist \\nul echo root\n"),
      "yes|same|case|root|");
  EXPECT_FALSE(has("made"));
}

TEST_F(Shell, GotoAndForLoop) {
  put("d/a.c", "");
  put("d/b.c", "");
  EXPECT_EQ(
      output_of(":again\nif '%1==' goto Done\necho %1\nshift\ngoto again\n:done\n"
                "for %%f in (x,d\\*.c) do echo %%f\nfor %%i in (1 2) do goto end\necho no\n:end\n",
                {"p", "q"}),
      "p|q|x|d\\A.C|d\\B.C|");
}

TEST_F(Shell, CallReturnsAndAPlainBatchNameDoesNot) {
  put("other.bat", "echo other %1\nexit /b\necho no");
  EXPECT_EQ(output_of("call other 1\nother 2\necho no\n"), "other 1|other 2|");
}

TEST_F(Shell, RedirectsAndPipes) {
  EXPECT_EQ(
      output_of("echo one>a\necho two 2>>a\ncat <a 2>b | cat 2>nul | cat >c 2>&1\necho back\n"),
      "back|");
  EXPECT_EQ(get("b"), "done\n");
  EXPECT_EQ(get("c"), "one\r\ntwo 2\r\ndone\n");
}

TEST_F(Shell, FindsProgramsAlongThePathAndPassesItsEnvironment) {
  put("bin/tool.com", get("show.com"));
  const std::string output = output_of("path c:\\none;c:\\bin\nset x=1\ntool e/q\n");
  EXPECT_NE(output.find("|X=1|C:\\BIN\\TOOL.COM|"), std::string::npos) << output;
  EXPECT_EQ(output_of("bin/tool a\nshow/q\n"), "[ a]|[/q]|");
}

TEST_F(Shell, CopiesJoinsRenamesAndDeletes) {
  put("a.txt",
      "A\x1A"
      "a");
  put("Long name.txt", "L");
  output_of(
      "md d\ncopy *.txt d\ncopy /b a.txt+\"long name.txt\" both\ncopy a.txt+both text\n"
      "copy /b both+a.txt\ncd d\nren *.txt *.bak\ndel a.*\n");
  EXPECT_EQ(streams.error, "");
  EXPECT_EQ(get("both"),
            "A\x1A"
            "aLA\x1A"
            "a");
  EXPECT_EQ(get("text"), "AA");
  EXPECT_TRUE(kernel().change_directory("\\"));
  EXPECT_EQ(output_of("dir /b d\ntype d\\*.bak\n"), "Long name.bak|L");
}

TEST_F(Shell, NeverCopiesAFileOntoItself) {
  put("a", "kept");
  EXPECT_EQ(run_batch("copy a .\\A\ncopy show.com+a a\n"), 1);
  EXPECT_EQ(get("a"), "kept");
}

TEST_F(Shell, AFailureIsNamedAndGivesAnExitCode) {
  EXPECT_EQ(run("command.com", {"/c", "nonesuch"}), 127);
  EXPECT_EQ(run("command.com", {"/c", "type", "none"}), 1);
  EXPECT_EQ(run("command.com", {"/c", "show <none"}), 1);
  EXPECT_EQ(run("command.com", {"/c", "show " + std::string(130, 'x')}), 126);
  EXPECT_EQ(streams.error,
            "Bad command or file name - nonesuch\r\nFile not found - none\r\n"
            "File not found - none\r\nCommand line too long - show\r\n");
  EXPECT_EQ(streams.output, "");
}

TEST_F(Shell, ExitCodesPassThroughNestedShells) {
  EXPECT_EQ(run_batch("%comspec% /c command /c show 6\n"), 6);
}

TEST_F(Shell, ABatchFileTakesALongCommandLine) {
  const std::string word(300, 'x');
  EXPECT_EQ(output_of("echo %2\n", {word, "end"}), "end|");
}

TEST_F(Shell, RunawayBatchFilesAreStopped) {
  EXPECT_EQ(run_batch("call test.bat\n"), 1);
  EXPECT_EQ(streams.error, "Batch files are nested too deeply\r\n");
  put("loop.bat", ":again\n@goto again");
  ASSERT_TRUE(kernel().start("loop.bat", {}));
  EXPECT_EQ(resume(std::chrono::milliseconds(5)), -1);
}

TEST_F(Shell, WithoutACommandItPromptsUntilExit) {
  streams.terminals = {true, true, true};
  console.type("ec\3echo hi\rexit\r");
  run("command.com");
  EXPECT_EQ(console.screen, "\r\nC:\\>ec^C\r\n\r\nC:\\>echo hi\r\nhi\r\n\r\nC:\\>exit\r\n");
}

TEST_F(Shell, Int2EhRunsACommand) {
  call({.si = text("\7echo hi\r")}, 0x2E);
  EXPECT_EQ(streams.output, "hi\r\n");
}

}  // namespace
}  // namespace dosx::dos
