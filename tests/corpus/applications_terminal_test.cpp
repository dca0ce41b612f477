// Interactive DOS programs, on a real terminal.

#include <gtest/gtest.h>

#include "tests/support/process.h"
#include "tests/support/terminal_session.h"

namespace dosx::test {
namespace {

TEST(InteractivePrograms, TurboPascalCompilesAndExitsByKeystrokes) {
  const auto installed = corpus_folder("tp7");
  if (!installed) GTEST_SKIP() << "DOSX_CORPUS has no tp7";
  const TempFolder folder;
  std::filesystem::copy(*installed, folder.path());
  write_file(folder / "SUM.PAS", "begin writeln(6 * 7) end.\r\n");
  TerminalSession session(dosx_command({"--timeout", "200", "TPX.EXE", "SUM.PAS"}), folder.path());
  ASSERT_TRUE(session.expect("writeln") && session.expect_raw()) << session.output;
  session.type("\033[20~");
  ASSERT_TRUE(session.expect("successful")) << session.output;
  session.type("\r\033x");
  EXPECT_EQ(session.wait(), 0);
  EXPECT_EQ(run_dosx({"SUM.EXE"}, folder.path()).output, "42\r\n");
}

TEST(InteractivePrograms, DjgppsBashReadsALine) {
  const auto bin = corpus_folder("djgpp/bin");
  if (!bin) GTEST_SKIP() << "DOSX_CORPUS has no djgpp";
  const TempFolder folder;
  TerminalSession session(dosx_command({"--timeout", "200", *bin / "bash.exe"}), folder.path());
  ASSERT_TRUE(session.expect("bash-") && session.expect_raw()) << session.output;
  session.type(
      "exit $((6*8\x7F"
      "7))\r");
  EXPECT_EQ(session.wait(), 42) << session.output;
}

}  // namespace
}  // namespace dosx::test
