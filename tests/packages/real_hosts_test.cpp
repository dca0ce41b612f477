// The hooks with Wine's own Win16 and with otvdm, which both need a Wine that runs 32-bit code.

#include <cstdlib>

#include "tests/packages/installation.h"
#include "tests/support/pif_file.h"
#include "tests/support/wine_desktop.h"

namespace dosx::test {
namespace {

namespace fs = std::filesystem;

struct RealHosts : Installation {
  // What start.exe finds in GetWinFlags.
  static constexpr char standard_mode = 0x11;
  static constexpr char enhanced_mode = 0x21;

  void SetUp() override {
    Installation::SetUp();
    if (IsSkipped()) return;
    if (!fs::exists(wines_own()))
      GTEST_SKIP() << "this Wine runs no 32-bit code; see ./dev test hosts";
    write_file(folder / "START.EXE", read_file(guest_path("win16/start.exe")));
    write_file(folder / "my tools/MARK.COM", read_file(guest_path("dos/mark.com")));
  }

  static fs::path wines_own() { return drive_c() / "windows/syswow64/winevdm.exe"; }
  char mode_of_win16() const {
    fs::remove(folder / "START.BIN");
    run({"wine", "START.EXE"});
    return read_file(folder / "START.BIN").at(0);
  }
  void expect_mark_from(const std::vector<std::string>& command) const {
    write_file(folder / "IN.TXT", "");
    succeed(command);
    EXPECT_TRUE(read_file(folder / "IN.TXT").starts_with("MARK Z:")) << command.back();
  }
};

TEST_F(RealHosts, WineKeepsItsWin16AndGivesDosToDosxEvenAfterAnUpdate) {
  const auto state = [&] { return read_file(wines_own()) + registry("HKCU\\Software"); };
  succeed({"wine", "wineboot", "-u"});
  const std::string before = state();
  write_file(folder / "my tools/A.PIF", pif_file("MARK.COM", "IN.TXT", ""));
  setup({"wine"});
  for (const bool is_updated : {false, true}) {
    if (is_updated) succeed({"wine", "wineboot", "-u"});
    EXPECT_EQ(mode_of_win16(), enhanced_mode);
    expect_report_from({"wine"});
    expect_mark_from({"wine", "my tools/MARK.COM", windows_path(folder / "IN.TXT")});
    expect_mark_from({"wine", "my tools/A.PIF"});
  }
  setup({"wine", "--win16"});
  EXPECT_EQ(mode_of_win16(), standard_mode);
  setup({"wine", "--undo"});
  EXPECT_TRUE(state() == before);
  EXPECT_EQ(mode_of_win16(), enhanced_mode);
}

TEST_F(RealHosts, AProgramUnderOtvdmStartsAToolOnPathInAFolderWithALongName) {
  const char* source = std::getenv("DOSX_OTVDM");
  if (source == nullptr) GTEST_SKIP() << "no folder of otvdm was given";
  fs::copy(source, folder / "otvdm", fs::copy_options::recursive);
  setup({"otvdm", "otvdm"});
  // Wine would load its own libraries of these names.
  std::string overrides = "WINEDLLOVERRIDES=libwine";
  for (const auto& library : fs::directory_iterator(folder / "otvdm/dll")) {
    const fs::path name = library.path().filename();
    overrides += ',' + (name.extension() == ".dll" ? name.stem() : name).string();
  }
  const fs::path file = folder / "a long name/IN.TXT";
  write_file(file, "");
  WineDesktop desktop(file.parent_path());
  desktop.start_command(R"(..\otvdm\otvdm.exe ..\START.EXE !MARK.COM IN.TXT)",
                        {overrides + "=n", "WINEPATH=" + windows_path(folder / "my tools")});
  // Under Wine, otvdm often fails to exit once a DOS program has ended, whoever ran that.
  EXPECT_TRUE(eventually([&] { return read_file(file).starts_with("MARK Z:"); }));
}

}  // namespace
}  // namespace dosx::test
