#include "installer/hand_off.h"

#include <gtest/gtest.h>

#include <set>

namespace dosx::installer {
namespace {

TEST(HandOff, WineNamesTheProgramAndThenRepeatsTheWholeLine) {
  EXPECT_EQ(parse_wine_line(R"(winevdm.exe --app-name "C:\a b\CC.EXE" "a b\cc"  "abc" /d:"x y")"),
            (HandOff{R"(C:\a b\CC.EXE)", R"("abc" /d:"x y")"}));
  EXPECT_EQ(parse_wine_line(R"(winevdm.exe --app-name C:\CC.EXE cc)"),
            (HandOff{R"(C:\CC.EXE)", ""}));
  EXPECT_FALSE(parse_wine_line("winevdm.exe --version"));
}

TEST(HandOff, OtvdmsNameEndsWhereAFilesDoes) {
  const auto parse = [](const std::string& line) {
    return parse_otvdm_line(R"("C:\ot vdm\dosx-otvdm.exe" )" + line, [](const std::string& name) {
      const std::set<std::string> files{R"(C:\my.EXE)", R"(C:\my tools\cc.exe)", "cc.EXE",
                                        "cc.BAT"};
      return files.contains(name) ? std::optional("found " + name) : std::nullopt;
    });
  };
  EXPECT_EQ(parse(R"(C:\my tools\cc.exe "abc" /d:"x y")"),
            (HandOff{R"(found C:\my tools\cc.exe)", R"("abc" /d:"x y")"}));
  EXPECT_EQ(parse(R"("C:\my tools\cc.exe" a)"), (HandOff{R"(found C:\my tools\cc.exe)", "a"}));
  EXPECT_EQ(parse("cc a.c"), (HandOff{"found cc.EXE", "a.c"}));
  EXPECT_FALSE(parse("--version"));
}

TEST(HandOff, WindowsPutsTheTemplateWhereverTheTypedNameEnds) {
  for (const char* line : {R"(cc --ntvdm64 "C:\a b\CC.EXE"  "one" two)",
                           R"("C:\a b\cc.exe" --ntvdm64 "C:\a b\CC.EXE" "one" two)",
                           R"(C:\a b\cc.exe --ntvdm64 "C:\a b\CC.EXE" "one" two)",
                           R"("C:\a b\cc --ntvdm64 "C:\a b\CC.EXE" "  "one" two)"}) {
    EXPECT_EQ(parse_windows_line(line), (HandOff{R"(C:\a b\CC.EXE)", R"("one" two)"})) << line;
  }
  EXPECT_EQ(parse_windows_line(R"("A --ntvdm64 "C:\A.EXE" ")"), (HandOff{R"(C:\A.EXE)", ""}));
}

TEST(HandOff, AGuestsArgumentsAreNeverTakenForOne) {
  EXPECT_FALSE(parse_windows_line(R"(dosx A.EXE --ntvdm64 "C:\B.EXE")"));
  EXPECT_FALSE(parse_windows_line(R"("C:\a b\dosx.exe" sub\B.EXE --ntvdm64 "C:\B.EXE")"));
}

}  // namespace
}  // namespace dosx::installer
