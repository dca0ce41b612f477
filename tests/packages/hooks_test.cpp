#include "tests/packages/installation.h"
#include "tests/support/pif_file.h"

namespace dosx::test {
namespace {

namespace fs = std::filesystem;

using Hooks = Installation;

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
  EXPECT_NE(setup({"wine"}).find("host_drives"), std::string::npos);
  expect_report_from({"wine"});
  write_file(folder / "MARK.COM", read_file(guest_path("dos/mark.com")));
  write_file(folder / "A.PIF", pif_file("MARK.COM", "IN.TXT", "C:\\users"));
  for (const auto& command :
       {std::vector<std::string>{"wine", "MARK.COM", "C:\\users\\IN.TXT"}, {"wine", "A.PIF"}}) {
    write_file(drive_c() / "users/IN.TXT", "");
    succeed(command);
    EXPECT_TRUE(read_file(drive_c() / "users/IN.TXT").starts_with("MARK"));
  }
  // This is a file's name in letters that DOS lacks.
  write_file(folder / "файл.txt", "");
  succeed({"wine", "MARK.COM", "файл.txt"});
  EXPECT_TRUE(read_file(folder / "файл.txt").starts_with("MARK Z:"));
  fs::remove(drive_c() / "users/IN.TXT");
  EXPECT_EQ(run({"wine", "my tools/child.com", "r"}).status, 9);
  setup({"wine", "--undo"});
  EXPECT_EQ(state(), before);
  EXPECT_EQ(setup({"wine", "--undo"}), "there is nothing to undo\n");
}

TEST_F(Hooks, Win16ProgramsStayWithWineUnlessAskedFor) {
  const fs::path wines_own = drive_c() / "windows/syswow64/winevdm.exe";
  if (fs::exists(wines_own))
    GTEST_SKIP() << "this Wine has a winevdm.exe, where the test would put its own";
  // Any program that ignores its arguments will do in the place of Wine's own, once it has the mark
  // of a built-in.
  std::string stand_in = read_file(build_path("../windows/bin/memory_tests.exe"));
  stand_in.replace(0x40, 32, std::string("Wine builtin DLL").append(16, '\0'));
  const bool made_folder = fs::create_directory(wines_own.parent_path());
  write_file(wines_own, stand_in);
  write_file(folder / "REPORT.EXE", read_file(guest_path("win16/report.exe")));
  setup({"wine"});
  EXPECT_NE(succeed({"wine", "REPORT.EXE", "q"}).find("PASSED"), std::string::npos);
  // The first release set this override, which stops a built-in, and left this record.
  succeed({"wine", "reg", "add", R"(HKCU\Software\Wine\DllOverrides)", "/v", "winevdm.exe", "/d",
           "native", "/f"});
  write_file(drive_c() / "ProgramData/dosx-setup-wine.record",
             read_file(source_path("tests/packages/first-release.record")));
  EXPECT_NE(run({"wine", "REPORT.EXE", "q"}).status, 0);
  setup({"wine"});
  EXPECT_NE(succeed({"wine", "REPORT.EXE", "q"}).find("PASSED"), std::string::npos);
  setup({"wine", "--win16"});
  EXPECT_EQ(succeed({"wine", "REPORT.EXE", "q"}), "");
  setup({"wine", "--undo"});
  EXPECT_TRUE(read_file(wines_own) == stand_in);
  EXPECT_EQ(registry(R"(HKCU\Software\Wine\DllOverrides)").find("winevdm"), std::string::npos);
  fs::remove(wines_own);
  if (made_folder) fs::remove(wines_own.parent_path());
}

TEST_F(Hooks, OtvdmsHandOffReachesAProgramWhosePathHasSpaces) {
  write_file(folder / "otvdm/otvdm.ini", "[otvdm]\r\n");
  setup({"otvdm", "otvdm"});
  // "DOSEMU" FILE ARGS, with FILE unquoted.
  write_file(folder / "go.bat", "@\"otvdm\\dosx-otvdm.exe\" %CD%\\my tools\\child.com r\r\n");
  EXPECT_EQ(run({"wine", "cmd", "/c", "go.bat"}).status, 9);
  write_file(folder / "my tools/show.com", read_file(guest_path("dos/show.com")));
  write_file(folder / "go.bat",
             "@set PATH=%CD%\\my tools\r\n@otvdm\\dosx-otvdm.exe show \"abc\" /d:\"x y\"\r\n");
  EXPECT_EQ(succeed({"wine", "cmd", "/c", "go.bat"}), "[ \"abc\" /d:\"x y\"]\r\n");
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

TEST_F(Hooks, WindowsHandOffPassesThroughTheLauncherWithItsShowState) {
  write_file(folder / "my tools/START.EXE", read_file(guest_path("win16/start.exe")));
  write_file(folder / "go.bat", "@start /wait /max " +
                                    windows_path(build_path("../windows/bin/dosxw.exe")) +
                                    R"( --ntvdm64 "%CD%\my tools\START.EXE" one two)"
                                    "\r\n");
  succeed({"wine", "cmd", "/c", "go.bat"});
  EXPECT_EQ(read_file(folder / "START.BIN"), "\x11\x03\xB8one two");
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
