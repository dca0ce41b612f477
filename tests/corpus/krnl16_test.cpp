// krnl16 beside what it stands in for: Windows 3.1, and the DOS sides of bound programs.

#include "tests/corpus/windows_drive.h"

namespace dosx::test {
namespace {

struct OnRealWindows : WindowsDrive, testing::WithParamInterface<std::string> {};

TEST_P(OnRealWindows, TheValuesThatKrnl16IsHeldToAreWindowsOwn) {
  const auto installed = corpus_folder("win31/WINDOWS");
  if (!installed) GTEST_SKIP() << "DOSX_CORPUS has no win31";
  fs::copy(*installed, drive / "WINDOWS", fs::copy_options::recursive);
  const std::string program = GetParam() + ".exe";
  for (const std::string& name : {program, std::string("counter.dll")}) {
    write_file(drive / name, read_file(guest_path("krnl16/" + name)));
  }
  run({"--windows", "WINDOWS", "C:\\" + program});
  EXPECT_EQ(read_file(drive / "RESULT.TXT"), "done\r\n");
}

INSTANTIATE_TEST_SUITE_P(Krnl16, OnRealWindows,
                         testing::Values("global", "local", "loader", "tasks", "files", "float"));

TEST(Krnl16, HasEveryKernelFunctionOfTheAccessoriesAndThePetzoldPrograms) {
  const auto windows = corpus_folder("win31/WINDOWS");
  const auto petzold = corpus_folder("petzold");
  if (!windows || !petzold) GTEST_SKIP() << "DOSX_CORPUS lacks win31 or petzold";
  std::vector<fs::path> files(fs::directory_iterator{*windows}, {});
  files.insert(files.end(), fs::recursive_directory_iterator{*petzold}, {});
  const TempFolder folder;
  int listed = 0;
  for (const fs::path& file : files) {
    if (file.extension() != ".EXE" && file.extension() != ".DLL") continue;
    // With a Windows folder that is not the real one, its system libraries are not followed.
    const Finished list =
        run_dosx({"--set", "environment.WINDIR=C:\\", "--list-imports", file}, folder.path());
    listed += list.status == 0 ? 1 : 0;
    for (const char* lack : {"missing  KERNEL", "missing  WIN87EM"}) {
      EXPECT_EQ(list.output.find(lack), std::string::npos) << file << '\n' << list.output;
    }
  }
  EXPECT_GE(listed, 100);
}

TEST(Krnl16, BoundToolsGiveTheSameOutputOnBothSides) {
  const auto masm = corpus_folder("masm51");
  if (!masm) GTEST_SKIP() << "DOSX_CORPUS has no masm51";
  const auto results_of = [&](const std::string& side) {
    const TempFolder folder;
    for (const char* name : {"SHOWR.ASM", "PAGERR.ASM", "DOS.INC", "BIOS.INC", "SHOW.EXE"}) {
      fs::copy(*masm / name, folder / name);
    }
    std::string all;
    const auto run = [&](const char* tool, std::vector<std::string> arguments) {
      arguments.insert(arguments.begin(), {"--timeout", "120", "--side", side, *masm / tool});
      const Finished finished = run_dosx(arguments, folder.path());
      EXPECT_EQ(finished.status, 0) << tool << finished.error;
      EXPECT_NE(finished.output, "") << tool;
      all += finished.output + finished.error;
    };
    run("BINB/MASM.EXE", {"SHOWR;"});
    run("BINB/MASM.EXE", {"PAGERR;"});
    run("LINK.EXE", {"SHOWR+PAGERR,,SHOWR;"});
    run("EXEHDR.EXE", {"/v", "SHOW.EXE"});
    run("MEGREP.EXE", {"Pager", "*.ASM"});
    // MASM's count of its own free memory is the one thing that differs.
    constexpr std::string_view unit = " Bytes symbol space";
    for (size_t at; (at = all.find(unit)) != std::string::npos;) all.erase(at - 5, 5 + unit.size());
    for (const char* name : {"SHOWR.OBJ", "PAGERR.OBJ", "SHOWR.EXE", "SHOWR.MAP"}) {
      all += read_file(folder / name);
    }
    return all;
  };
  EXPECT_TRUE(results_of("os2") == results_of("dos"));
}

}  // namespace
}  // namespace dosx::test
