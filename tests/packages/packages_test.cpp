#include <sstream>

#include "tests/packages/installation.h"

namespace dosx::test {
namespace {

namespace fs = std::filesystem;

using Packages = Installation;

TEST_F(Packages, TheInstallerLeavesNothingButUserData) {
  const fs::path home = drive_c() / "dosx under test";
  for (const std::string hive : {"HKCU", "HKLM"}) {
    const std::string environment =
        hive == "HKCU" ? "HKCU\\Environment"
                       : R"(HKLM\System\CurrentControlSet\Control\Session Manager\Environment)";
    const auto state = [&] {
      return registry(environment) + registry(hive + R"(\Software\Classes\exefile)") +
             registry(hive + R"(\Software\Microsoft\Windows\CurrentVersion\Uninstall\dosx)");
    };
    const std::string before = state();
    // NSIS wants its /D unquoted.
    write_file(folder / "go.bat", "@%1 /S /PATH /VERB %2 /D=C:\\dosx under test\r\n");
    fs::copy_file(package("setup.exe"), folder / "setup.exe", fs::copy_options::overwrite_existing);
    succeed({"wine", "cmd", "/c", "go.bat", "setup.exe",
             hive == "HKCU" ? "/CURRENTUSER" : "/ALLUSERS"});
    const std::string installed = state();
    for (const char* part : {"Run with dosx", "DisplayVersion"})
      EXPECT_NE(installed.find(part), std::string::npos) << installed;
    EXPECT_NE(registry(environment).find("C:\\dosx under test"), std::string::npos);
    expect_report_from({"wine", home / "dosx.exe"});
    EXPECT_EQ(run({"wine", home / "dosxw.exe", "my tools/child.com"}).status, 7);

    write_file(home / "dosx.json", "{}");
    // A copy elsewhere does its work before it returns.
    fs::copy_file(home / "uninstall.exe", folder / "remove.exe",
                  fs::copy_options::overwrite_existing);
    write_file(folder / "go.bat", "@remove.exe /S _?=C:\\dosx under test\r\n");
    succeed({"wine", "cmd", "/c", "go.bat"});
    EXPECT_EQ(state(), before);
    EXPECT_EQ(fs::remove_all(home), 2);
  }
}

TEST_F(Packages, TheZipRunsWhereItIsUnpacked) {
  succeed({"cmake", "-E", "tar", "xf", package(".zip")});
  const fs::path home = folder / package(".zip").stem();
  expect_report_from({"wine", home / "dosx.exe"});
  for (const char* file : {"dosx.schema.json", "licences/libfmt-dev.txt", "docs/dpmi.md"})
    EXPECT_TRUE(fs::exists(home / file)) << file;
}

TEST_F(Packages, TheDebRunsAndItsManPageHasEveryOption) {
  succeed({"dpkg-deb", "--extract", package(".deb"), "root"});
  const fs::path usr = folder / "root/usr";
  expect_report_from({usr / "bin/dosx"});
  EXPECT_TRUE(fs::exists(usr / "lib/dosx/dosx.exe"));
  const std::string manual = read_file(usr / "share/man/man1/dosx.1");
  std::istringstream options(
      succeed({"bash", "-c",
               R"(. "$0"; COMP_WORDS=(dosx --); COMP_CWORD=1; _dosx "$1"; echo "${COMPREPLY[@]}")",
               usr / "share/bash-completion/completions/dosx", usr / "bin/dosx"}));
  int count = 0;
  for (std::string option; options >> option; ++count)
    EXPECT_NE(manual.find(option), std::string::npos) << option;
  EXPECT_GT(count, 10);
}

TEST_F(Packages, TheEmbeddingExampleBuildsAgainstTheInstalledTree) {
  succeed({"cmake", "--install", build_path(""), "--prefix", folder / "prefix"});
  succeed({"cmake", "-G", "Ninja", "-S", source_path("examples/embedding"), "-B", "example",
           "-DCMAKE_PREFIX_PATH=" + (folder / "prefix").string()});
  succeed({"cmake", "--build", "example"});
  fs::copy(folder / "my tools/client.com", folder.path());
  EXPECT_NE(succeed({"example/embedding", "client.com"}).find("8192 KiB"), std::string::npos);
  write_file(folder / "port.com", "\xE4\xE9\x34\xA8\xE6\xE9\xC3");  // in; xor al, 0A8h; out; ret
  EXPECT_EQ(succeed({"example/embedding", "port.com"}), "A");
}

}  // namespace
}  // namespace dosx::test
