#include "tests/corpus/windows_drive.h"

namespace dosx::test {
namespace {

using Windows30 = WindowsDrive;

TEST_F(Windows30, InstallsByHandAndRunsInStandardModeOnBothKernels) {
  const auto disks = corpus_folder("win30-disks");
  if (!disks) GTEST_SKIP() << "DOSX_CORPUS has no win30-disks";
  const Finished setup = run_script(R"(
      wait text Welcome to Setup
      key enter
      wait text ready to install
      key enter
      wait text Enhanced 101
      key enter
      wait 2s
      wait idle
      key alt+p alt+a alt+d enter
      wait 2s
      wait idle
      key enter
      wait idle
      key enter
      wait idle
      key alt+d)",
                                    {*disks / "SETUP.EXE"});
  ASSERT_EQ(setup.status, 0) << setup.error;
  fs::remove(drive / "WINDOWS/system/DOSX.EXE");

  EXPECT_GT(run_once({"--windows", "WINDOWS", "C:\\REPORT.EXE"}).free_space, 12 << 20);
  run_once({"--set", "windows.kernel=krnl386", "--windows", "WINDOWS", "C:\\REPORT.EXE"});
  run_once({"WINDOWS/WIN.COM", "/S", "C:\\REPORT.EXE"});
}

}  // namespace
}  // namespace dosx::test
