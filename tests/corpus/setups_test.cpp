// Programs installed by their own Setups, and then used.

#include "tests/corpus/windows_drive.h"

namespace dosx::test {
namespace {

using Workgroups = WindowsDrive;

TEST_F(Workgroups, InstallsByItsOwnSetupAndRunsATask) {
  const auto disks = corpus_folder("disks/wfw311/all");
  const auto answers = corpus_folder("win31/AUTO.SHH");
  if (!disks || !answers) GTEST_SKIP() << "DOSX_CORPUS lacks disks/wfw311 or win31";
  fs::copy(*answers, drive.path());
  const Finished setup =
      run_dosx({"--headless", "--timeout", "300", *disks / "SETUP.EXE", "/i", "/h:c:\\auto.shh"},
               drive.path());
  ASSERT_EQ(setup.status, 0) << setup.error;
  run_once({"--windows", "WINDOWS", "C:\\REPORT.EXE"});
}

struct Setups : Windows31 {
  // Presses Enter once at each step, after its wait.
  void install(const fs::path& disks, const std::vector<std::string>& waits) const {
    std::string script = "patience 200s\n";
    for (const std::string& wait : waits) script += "wait " + wait + "\nwait idle\nkey enter\n";
    const Finished setup =
        run_script(script + "wait idle\nquit",
                   {"--drive", "A=" + disks.string(), "--set", "drives.A.read_only=true",
                    "--windows", "WINDOWS", "A:\\SETUP.EXE"});
    ASSERT_EQ(setup.status, 0) << setup.error;
    EXPECT_EQ(setup.error, "");
  }
};

TEST_F(Setups, WordIsThenFoundByItsNameAndTakesAllOfWindowsCharacters) {
  const auto disks = corpus_folder("disks/word2/all");
  if (!disks) GTEST_SKIP() << "DOSX_CORPUS has no disks/word2";
  install(*disks, std::vector<std::string>(7, "idle"));
  const Finished word = run_script(R"(
      wait idle
      type "Café naïve Grüße Ø©“x”"
      key f12
      wait idle
      type "C:\\T.DOC\n"
      wait idle
      key enter
      wait idle
      quit)",
                                   {"--windows", "WINDOWS", "WINWORD.EXE"});
  ASSERT_EQ(word.status, 0) << word.error;
  EXPECT_NE(read_file(drive / "T.DOC")
                .find("Caf\xE9 na\xEFve Gr\xFC\xDF"
                      "e \xD8\xA9\x93x\x94"),
            std::string::npos);
}

// Its Setup shows each of its notices for some seconds, and waits in a loop of PeekMessage.
TEST_F(Setups, ExcelThenComputesAndSaves) {
  const auto disks = corpus_folder("disks/excel5/all");
  if (!disks) GTEST_SKIP() << "DOSX_CORPUS has no disks/excel5";
  install(*disks, {"1s", "idle", "idle", "7s", "7s", "idle", "idle", "100s", "5s"});
  const Finished excel = run_script(
      R"(
      wait 3s
      wait idle
      key alt+r
      wait 3s
      wait idle
      type "=1234.5*2\n"
      key f12
      wait idle
      type "C:\\T.XLS\n"
      wait idle
      key enter
      wait idle
      quit)",
      {"--windows", "WINDOWS", "C:\\EXCEL\\EXCEL.EXE"});
  ASSERT_EQ(excel.status, 0) << excel.error;
  const double result = 2469;
  EXPECT_NE(
      read_file(drive / "T.XLS").find(reinterpret_cast<const char*>(&result), 0, sizeof(result)),
      std::string::npos);
}

}  // namespace
}  // namespace dosx::test
