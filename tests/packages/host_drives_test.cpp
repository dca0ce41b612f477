// The host's drives, shares, short names and environment, as a guest of dosx.exe sees them.

#include "config/text.h"
#include "dosx/dos/names.h"
#include "tests/packages/installation.h"

namespace dosx::test {
namespace {

namespace fs = std::filesystem;

struct HostDrives : Installation {
  void SetUp() override {
    Installation::SetUp();
    if (IsSkipped()) return;
    write_file(folder / "my tools/show.com", read_file(guest_path("dos/show.com")));
    write_file(folder / "my tools/mark.com", read_file(guest_path("dos/mark.com")));
    write_file(folder / "long name.text", "");
    fs::create_directories(server);
    fs::create_directory_symlink(folder.path(), server / "share");
  }
  void TearDown() override {
    if (!IsSkipped()) fs::remove_all(server);
  }

  static std::vector<std::string> hosted(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"--set", "host_drives=true"});
    return dosx_command(arguments);
  }
  std::string short_path(const fs::path& path) const {
    const std::string text = succeed({"wine", "winepath", "-s", windows_path(path)});
    return config::upper_case(text.substr(0, text.find_first_of("\r\n")));
  }
  std::string take_mark() const {
    std::string mark = read_file(folder / "long name.text");
    write_file(folder / "long name.text", "");
    return mark;
  }

  fs::path server =
      is_under_wine() ? drive_c() / "../dosdevices/unc" / folder.path().filename() : "";
  std::string share = R"(\\)" + server.filename().string() + "\\share";
};

TEST_F(HostDrives, TheHostsPathsOpenInTheirLongAndShortForms) {
  const fs::path file = folder / "long name.text";
  succeed(hosted({"my tools/mark.com", short_path(file)}));
  EXPECT_EQ(take_mark(), "MARK " + short_path(folder.path()));
  write_file(folder / "another.long.name", "");
  succeed(hosted({"my tools/mark.com", windows_path(folder / "another.long.name")}));
  EXPECT_NE(read_file(folder / "another.long.name"), "");
  EXPECT_EQ(run(dosx_command({"my tools/mark.com", short_path(file)})).status, 3);
}

TEST_F(HostDrives, AnAliasFromADirectRunStillOpens) {
  const std::string alias = dos::make_alias("long name.text", 0);
  EXPECT_EQ(short_path(folder / "long name.text").find(alias), std::string::npos);
  succeed(hosted({"my tools/mark.com", alias}));
  EXPECT_NE(take_mark(), "");
}

TEST_F(HostDrives, TheEnvironmentIsTheHostsBelowTheSettings) {
  std::vector<std::string> command = hosted({"--set", "environment.OWN=set", "show", "e"});
  command.insert(command.begin(),
                 {"env", "OWN=host", "Lib=C:\\lib", "HUGE=" + std::string(20'000, 'x'),
                  "WINEPATH=" + windows_path(folder / "my tools")});
  const std::string output = succeed(command);
  for (const std::string& part :
       {std::string("OWN=set\r"), std::string("\nLIB=C:\\lib\r"),
        std::string("COMSPEC=C:\\COMMAND.COM"), short_path(folder / "my tools") + ';'}) {
    EXPECT_NE(output.find(part), std::string::npos) << part << output;
  }
  EXPECT_EQ(output.find("HUGE"), std::string::npos);
}

TEST_F(HostDrives, AFolderTooDeepForDosGetsALetter) {
  fs::path deep = folder.path();
  for (int i = 0; i < 9; ++i) deep /= "12345678";
  write_file(deep / "IN.TXT", "");
  write_file(deep / "MARK.COM", read_file(guest_path("dos/mark.com")));
  EXPECT_EQ(Process(hosted({"MARK.COM", "IN.TXT"}), deep).wait().status, 0);
  EXPECT_EQ(read_file(deep / "IN.TXT"), "MARK Y:\\");
}

TEST_F(HostDrives, AShareHoldsAProgramADriveOrAFile) {
  write_file(folder / "my tools/IN.TXT", "");
  succeed(hosted(
      {share + "\\my tools\\mark.com",
       share + "\\" +
           short_path(folder / "long name.text").substr(short_path(folder.path()).size() + 1)}));
  EXPECT_NE(take_mark(), "");
  succeed(dosx_command(
      {"--drive", "E=" + share + "\\my tools", share + "\\my tools\\mark", "E:IN.TXT"}));
  EXPECT_EQ(read_file(folder / "my tools/IN.TXT"), "MARK C:\\");
  write_file(folder / "my tools/GO.BAT", "@type D:\\IN.TXT");
  EXPECT_EQ(succeed(dosx_command({share + "\\my tools\\go.bat"})), "MARK C:\\");
  // A direct run reaches no share that it was not given.
  EXPECT_EQ(run(dosx_command({"my tools/mark.com", share + "\\my tools\\IN.TXT"})).status, 3);
}

}  // namespace
}  // namespace dosx::test
