#include "tests/packages/installation.h"

namespace dosx::test {
namespace {

namespace fs = std::filesystem;

struct Hooks : Installation {
  // The Linux program, which finds dosx.exe by itself.
  std::string setup(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {build_path("bin/dosx"), "setup"});
    return succeed(arguments);
  }
};

TEST_F(Hooks, PlainWineRunsClientsUntilItIsUndone) {
  const auto state = [&] {
    const Finished client = run({"wine", "my tools/child.com"});
    // A Wine with no 32-bit side lacks this folder.
    return std::to_string(client.status) +
           std::to_string(fs::exists(drive_c() / "windows/syswow64") ? 1 : 0) +
           registry(R"(HKCU\Software\Wine\DllOverrides)") + registry(R"(HKCU\Software\dosx)");
  };
  const std::string before = state();
  EXPECT_NE(setup({"wine", drive_c().parent_path()}).find("winevdm.exe"), std::string::npos);
  setup({"wine"});
  expect_report_from({"wine"});
  EXPECT_EQ(run({"wine", "my tools/child.com", "r"}).status, 9);
  setup({"wine", "--undo"});
  EXPECT_EQ(state(), before);
  EXPECT_EQ(setup({"wine", "--undo"}), "there is nothing to undo\n");
}

TEST_F(Hooks, Win16ProgramsStayWithWineUnlessAskedFor) {
  const fs::path wines_own = drive_c() / "windows/syswow64/winevdm.exe";
  if (fs::exists(wines_own))
    GTEST_SKIP() << "this Wine has a winevdm.exe, where the test would put its own";
  // Any program that ignores its arguments will do in the place of Wine's own.
  const fs::path stand_in = build_path("../windows/bin/memory_tests.exe");
  const bool made_folder = fs::create_directory(wines_own.parent_path());
  fs::copy_file(stand_in, wines_own);
  write_file(folder / "REPORT.EXE", read_file(guest_path("win16/report.exe")));
  setup({"wine"});
  EXPECT_NE(succeed({"wine", "REPORT.EXE", "q"}).find("PASSED"), std::string::npos);
  setup({"wine", "--win16"});
  EXPECT_EQ(succeed({"wine", "REPORT.EXE", "q"}), "");
  setup({"wine", "--undo"});
  EXPECT_EQ(read_file(wines_own), read_file(stand_in));
  fs::remove(wines_own);
  if (made_folder) fs::remove(wines_own.parent_path());
}

TEST_F(Hooks, OtvdmsHandOffReachesAProgramWhosePathHasSpaces) {
  write_file(folder / "otvdm/otvdm.ini", "[otvdm]\r\n");
  setup({"otvdm", "otvdm"});
  // "DOSEMU" FILE ARGS, with FILE unquoted.
  write_file(folder / "go.bat", "@\"otvdm\\dosx-otvdm.exe\" %CD%\\my tools\\child.com r\r\n");
  EXPECT_EQ(run({"wine", "cmd", "/c", "go.bat"}).status, 9);
  succeed(dosx_command({"setup", "otvdm", "otvdm", "--undo"}));
  EXPECT_EQ(read_file(folder / "otvdm/otvdm.ini"), "[otvdm]\r\n");
}

TEST_F(Hooks, WindowsKeepsOtvdmFirstUnlessAsked) {
  const std::string handlers = R"(HKLM\Software\Microsoft\Windows NT\CurrentVersion\NtVdm64)";
  succeed({"wine", "reg", "add", handlers + "\\0OTVDM", "/v", "MappedExeName", "/d", "otvdm.exe",
           "/f"});
  const std::string before = registry(handlers);
  EXPECT_NE(succeed(dosx_command({"setup", "windows"})).find("otvdm is installed"),
            std::string::npos);
  std::string keys = registry(handlers);
  EXPECT_GT(keys.find("dosxw.exe"), keys.find("otvdm.exe"));
  succeed(dosx_command({"setup", "windows", "--before-otvdm"}));
  keys = registry(handlers);
  EXPECT_LT(keys.rfind("dosxw.exe"), keys.find("otvdm.exe"));
  succeed(dosx_command({"setup", "windows", "--undo"}));
  EXPECT_EQ(registry(handlers), before);
  succeed({"wine", "reg", "delete", handlers, "/f"});
}

TEST_F(Hooks, MisuseIs125AndSaysWhy) {
  for (const auto& [form, cause] :
       {std::pair{"otvdm", "name otvdm's folder"}, {"windows", "for dosx.exe"}}) {
    const Finished finished = run({build_path("bin/dosx"), "setup", form});
    EXPECT_EQ(finished.status, 125);
    EXPECT_NE(finished.error.find(cause), std::string::npos) << finished.error;
  }
}

}  // namespace
}  // namespace dosx::test
