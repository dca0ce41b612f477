#include <gtest/gtest.h>

#include "tests/support/process.h"

namespace dosx::test {
namespace {

struct NeCommandLine : testing::Test {
  NeCommandLine() {
    for (const char* guest :
         {"krnl16/acts.exe", "krnl16/tasks.exe", "krnl16/counter.dll", "fapi/segments.exe"}) {
      write_file(folder / guest_path(guest).filename(), read_file(guest_path(guest)));
    }
  }
  Finished run(const std::vector<std::string>& arguments) const {
    return run_dosx(arguments, folder.path());
  }

  // Moves the NE part back behind a DOS program of some size, as a binder does.
  void give_long_stub(const std::string& name) const {
    constexpr size_t old_header = 0x50, new_header = 0x400, tables = 0x300;
    std::string bytes = read_file(folder / name);
    bytes.replace(new_header, tables, bytes.substr(old_header, tables));
    bytes.replace(0x3C, 2, std::string{'\0', new_header >> 8});
    write_file(folder / name, bytes);
  }

  TempFolder folder;
};

TEST_F(NeCommandLine, AWindowsProgramRunsWithNoWindows) {
  const Finished finished = run_dosx({"--headless", "acts.exe", "b"}, folder.path(), "c\n");
  EXPECT_EQ(finished.status, 2);
  EXPECT_TRUE(finished.output.starts_with("Acts: Go on?\r\n")) << finished.output;
  EXPECT_EQ(finished.error, "");
}

TEST_F(NeCommandLine, TheTimeoutEndsTasksThatWaitInCallbacks) {
  EXPECT_EQ(run({"--timeout", "0.3", "acts.exe", "w"}).status, 124);
}

TEST_F(NeCommandLine, ABoundProgramRunsItsDosSideUnlessAsked) {
  constexpr int dos_side = 7;
  EXPECT_EQ(run({"segments.exe"}).status, 0);
  give_long_stub("segments.exe");
  EXPECT_EQ(run({"segments.exe"}).status, dos_side);
  EXPECT_EQ(run({"--side", "os2", "segments.exe"}).status, 0);
  EXPECT_EQ(read_file(folder / "RESULT.TXT"), "done\r\ndone\r\n");
  EXPECT_EQ(run({"--side", "dos", "acts.exe"}).status, dos_side);
  EXPECT_EQ(run({"--side", "os2", "acts.exe"}).status, 126);
}

TEST_F(NeCommandLine, ImportsAreListedThroughLibraries) {
  const std::string acts = run({"--headless", "--list-imports", "acts.exe"}).output;
  EXPECT_NE(acts.find("missing  GDI.27 RECTANGLE"), std::string::npos) << acts;
  EXPECT_NE(acts.find("imported, 1 missing"), std::string::npos) << acts;
  const std::string tasks = run({"--list-imports", "tasks.exe"}).output;
  EXPECT_NE(tasks.find("ok       COUNTER.2 COUNT"), std::string::npos) << tasks;
  EXPECT_NE(tasks.find("ok       KERNEL.4 LocalInit"), std::string::npos) << tasks;
}

TEST_F(NeCommandLine, ADamagedFileAndALibraryAreRefusedWithTheCause) {
  write_file(folder / "cut.exe", read_file(folder / "acts.exe").substr(0, 0x900));
  for (const auto& [program, cause] :
       {std::pair{"cut.exe", "ends within segment 1"}, std::pair{"counter.dll", "a library"}}) {
    const Finished finished = run({program});
    EXPECT_EQ(finished.status, 126);
    EXPECT_NE(finished.error.find(cause), std::string::npos) << finished.error;
  }
}

}  // namespace
}  // namespace dosx::test
