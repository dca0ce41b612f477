#include <fmt/core.h>

#include <set>

#include "dosx/dos/folder.h"
#include "dosx/dos/names.h"
#include "dosx/platform/process.h"
#include "dosx/platform/scratch_folder.h"
#include "tests/dos/dos_rig.h"

namespace dosx::dos {
namespace {

using Naming = DosRig;
using Directories = DosRig;
using Boundary = DosRig;

TEST_F(Naming, LookupIgnoresCaseAndCreationKeepsIt) {
  put("Sub/MixedUp.Txt", "found");
  EXPECT_EQ(read(on_path(0x3D00, "SUB\\mixedup.TXT").ax, 9), "found");
  on_path(0x3C00, "sub/MIXEDUP.TXT");
  open_long("sub/New Name.c", 0x10);
  EXPECT_EQ(get("Sub/MixedUp.Txt"), "");
  EXPECT_EQ(find_long("sub/*"), (Strings{"MixedUp.Txt", "New Name.c"}));
}

TEST_F(Naming, AClassicCallCutsANewNameToFit) {
  on_path(0x3C00, "LONGERTHAN8.TEXT");
  EXPECT_TRUE(has("LONGERTH.TEX"));
  EXPECT_EQ(on_path(0x3D00, "LONGERTHINGS.TEXAS").error(), 0);
  EXPECT_EQ(on_path(0x3C00, "A.B.C").error(), 3);
}

TEST_F(Naming, ALongNameHasAnAliasThatOtherFilesDoNotChange) {
  put("A long name.text", "found");
  const std::string alias = make_alias("A long name.text", 0);
  EXPECT_EQ(alias.substr(0, 4) + alias.substr(8), "ALO~.TEX");
  put("A long name 0.text", "");
  EXPECT_EQ(respell("a LONG name.text", 1), "C:\\" + alias);
  EXPECT_EQ(respell(alias, 2), "C:\\A long name.text");
  EXPECT_EQ(read(on_path(0x3D00, alias).ax, 9), "found");
}

TEST_F(Naming, AnAliasNeverHidesARealName) {
  const std::string taken = make_alias("long name one", 0);
  put("long name one", "long");
  put(taken, "short");
  EXPECT_EQ(find("*.*"), (Strings{taken, make_alias("long name one", 1)}));
  EXPECT_EQ(read(on_path(0x3D00, taken).ax, 9), "short");
}

TEST_F(Naming, AccentedNamesUseTheCodePageAndOthersTheirAlias) {
  put("café.txt", "latin");
  put("日本語.txt", "kanji");
  EXPECT_EQ(read(on_path(0x3D00, "CAF\x90.TXT").ax, 9), "latin");
  const std::string alias = make_alias("日本語.txt", 0);
  EXPECT_EQ(find_long("*.txt"), (Strings{"caf\x82.txt", alias}));
  EXPECT_EQ(read(open_long(alias).ax, 9), "kanji");
  open_long(
      "\x81"
      "ber.txt",
      0x10);
  EXPECT_TRUE(has("über.txt"));
}

TEST_F(Naming, WhatTheHostChangesIsSeenAtOnce) {
  put("First.txt", "");
  EXPECT_EQ(on_path(0x4300, "second.txt").error(), 2);
  put("Second.txt", "");
  EXPECT_EQ(on_path(0x4300, "second.txt").error(), 0);
  std::filesystem::remove(drive_c / "First.txt");
  EXPECT_EQ(find("*.*"), Strings{"SECOND.TXT"});
}

TEST_F(Naming, TrueNameNeedsNoFile) {
  call({.ax = 0x6000, .si = text("a/./b/../longername.*"), .di = buffer});
  EXPECT_EQ(string_at(buffer), "C:\\A\\LONGERNA.???");
  EXPECT_EQ(respell("x/../Long Name", 0), "C:\\Long Name");
}

TEST_F(Naming, ParsingFillsAnFcbAndReportsWildcards) {
  const uint16_t line = text("  c:ab*.t rest");
  const Regs parsed = call({.ax = 0x2901, .si = line, .di = buffer});
  EXPECT_EQ(low_byte(parsed.ax), 1);
  EXPECT_EQ(parsed.si, line + 9);
  EXPECT_EQ(string_at(buffer), "\3AB??????T  ");
  EXPECT_EQ(low_byte(call({.ax = 0x2900, .si = text("q:a"), .di = buffer}).ax), 0xFF);
}

TEST(LongPatterns, FollowWindows) {
  EXPECT_TRUE(matches_long("*.*", "Makefile"));
  EXPECT_TRUE(matches_long("*.", "Makefile"));
  EXPECT_TRUE(matches_long("a*B?.c", "A long b1.C"));
  EXPECT_FALSE(matches_long("*.", "a.c"));
  EXPECT_FALSE(matches_long("*.c", "a.cpp"));
}

TEST_F(Naming, AFolderIsReadOnceHoweverManyNamesAreLookedUp) {
  for (int i = 0; i < 100; ++i) put(fmt::format("long file name {}.txt", i), "");
  Folder index(platform::real_path(drive_c).value_or(""), 1, ShortNames::own);
  index.refresh(true);
  std::filesystem::remove_all(drive_c);
  std::set<std::string> aliases;
  for (int i = 0; i < 100; ++i) {
    const Names* names = index.find(fmt::format("LONG FILE NAME {}.TXT", i));
    ASSERT_NE(names, nullptr);
    EXPECT_EQ(index.find(names->short_name), names);
    aliases.insert(names->short_name);
  }
  EXPECT_EQ(aliases.size(), 100U);
}

TEST_F(Directories, AreMadeEnteredAndRemoved) {
  EXPECT_EQ(on_path(0x7139, "Long Folder").error(), 0);
  EXPECT_EQ(on_path(0x7139, "long folder").error(), 5);
  EXPECT_EQ(on_path(0x713B, "long folder").error(), 0);
  call({.ax = 0x4700, .si = buffer});
  EXPECT_EQ(string_at(buffer), make_alias("Long Folder", 0));
  call({.ax = 0x7147, .si = buffer});
  EXPECT_EQ(string_at(buffer), "Long Folder");
  EXPECT_EQ(on_path(0x3A00, ".").error(), 0x10);
  on_path(0x3B00, "..");
  EXPECT_EQ(on_path(0x713A, "long folder").error(), 0);
  EXPECT_EQ(on_path(0x713B, "long folder").error(), 3);
}

TEST_F(Directories, ASearchGivesFoldersOnlyWhenAsked) {
  put("d/a.c", "");
  put("d/b", "");
  put("d/sub/x", "");
  EXPECT_EQ(find("d\\*.*"), (Strings{"A.C", "B"}));
  EXPECT_EQ(find("d\\*", 0x10), (Strings{".", "..", "B", "SUB"}));
  EXPECT_EQ(find("*.*", 0x10), Strings{"D"});
  EXPECT_EQ(find("d\\*.*", 0x08), Strings{});
  EXPECT_EQ(find_long("d/*", 0x1010), (Strings{".", "..", "sub"}));
  EXPECT_EQ(on_path(0x4E00, "d\\*.h").error(), 0x12);
  EXPECT_EQ(on_path(0x4E00, "none\\*.h").error(), 3);
}

TEST_F(Directories, ASearchMeetsEachFileOnceWhileItRenamesThem) {
  for (const char* name : {"a.1", "b.1", "c.1"}) put(name, "");
  int count = 0;
  call({.ax = 0x1A00, .dx = buffer});
  for (Regs found = on_path(0x4E00, "*.*"); !found.carry && count < 9; found = call({0x4F00})) {
    call({.ax = 0x5600,
          .dx = buffer + offsetof(FindData, name),
          .di = text(fmt::format("z{}", ++count))});
  }
  EXPECT_EQ(find("*.*"), (Strings{"Z1", "Z2", "Z3"}));
}

TEST_F(Directories, RenameNeverReplacesAFile) {
  put("a", "first");
  put("d/b", "second");
  const auto rename = [&](std::string_view from, std::string_view to) {
    return call({.ax = 0x7156, .dx = text(from), .di = text(to)}).error();
  };
  EXPECT_EQ(rename("a", "d\\B"), 5);
  EXPECT_EQ(rename("a", "d\\c"), 0);
  EXPECT_EQ(rename("d\\c", "d\\C"), 0);
  EXPECT_EQ(find_long("d\\*"), (Strings{"b", "C"}));
  EXPECT_EQ(get("d/C") + get("d/b"), "firstsecond");
}

TEST_F(Directories, TheScratchFolderIsPrivateAndUnlisted) {
  EXPECT_EQ(write(on_path(0x3C00, "C:\\DOSX.TMP\\A").ax, "own").ax, 3);
  EXPECT_EQ(find("dosx.tmp\\*.*"), Strings{"A"});
  EXPECT_EQ(call({.ax = 0x5600, .dx = text("dosx.tmp"), .di = text("taken")}).error(), 5);
  EXPECT_TRUE(std::filesystem::is_empty(drive_c));
}

TEST(Scratch, GoesAwayWithWhatItHolds) {
  std::filesystem::path path;
  {
    platform::ScratchFolder scratch;
    ASSERT_TRUE(scratch.make());
    path = platform::to_path(scratch.path());
    test::write_file(path / "left behind", "");
  }
  EXPECT_FALSE(std::filesystem::exists(path));
}

TEST_F(Boundary, NoPathLeadsAboveTheRoot) {
  test::write_file(folder / "secret", "outside");
  for (const std::string& path :
       Strings{"..\\secret", "C:..\\secret", "/../secret", "\\\\?\\C:\\secret", "...\\secret",
               ".. \\secret", (folder / "secret").string(), "secret:stream"}) {
    EXPECT_TRUE(open_long(path).carry) << path;
    EXPECT_TRUE(open_long(path, 0x12, 2).carry) << path;
  }
  EXPECT_EQ(test::read_file(folder / "secret"), "outside");
  EXPECT_TRUE(std::filesystem::is_empty(drive_c));
}

TEST_F(Boundary, HostDeviceNamesCannotBeMade) {
  for (const char* name : {"COM9", "lpt7.txt", "CONIN$", "conout$"})
    EXPECT_TRUE(open_long(name, 0x12, 2).carry) << name;
  EXPECT_TRUE(std::filesystem::is_empty(drive_c));
}

TEST_F(Boundary, AReadOnlyDriveRefusesEveryChange) {
  put("d/a", "kept");
  settings.drives['C'].read_only = true;
  for (const uint16_t function : std::array<uint16_t, 5>{0x3C00, 0x3D01, 0x3D02, 0x4100, 0x4301}) {
    EXPECT_EQ(on_path(function, "d\\a").error(), 5) << function;
  }
  EXPECT_EQ(on_path(0x3C00, "new").error(), 5);
  EXPECT_EQ(on_path(0x3900, "new").error(), 5);
  EXPECT_EQ(on_path(0x3A00, "d").error(), 5);
  EXPECT_EQ(call({.ax = 0x5600, .dx = text("d"), .di = text("e")}).error(), 5);
  EXPECT_EQ(call({.ax = 0x7143, .bx = 3, .dx = text("d\\a")}).error(), 5);
  const uint16_t file = on_path(0x3D00, "d\\a").ax;
  EXPECT_EQ(call({0x5701, file, 0, 0x21}).error(), 5);
  EXPECT_EQ(read(file, 9), "kept");
}

TEST_F(Boundary, AHostPathMapsToTheDriveThatHoldsItMostClosely) {
  put("Long Folder/tool.com", "");
  test::write_file(folder / "outside", "");
  settings.drives['E'] = {drive_c / "Long Folder"};
  EXPECT_EQ(kernel().dos_path(drive_c / "Long Folder/tool.com"), "E:\\TOOL.COM");
  EXPECT_EQ(kernel().dos_path(drive_c), "C:\\");
  EXPECT_EQ(kernel().dos_path(folder / "outside"), std::nullopt);
}

}  // namespace
}  // namespace dosx::dos
