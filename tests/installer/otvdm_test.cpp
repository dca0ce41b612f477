#include <gtest/gtest.h>

#include "installer/hooks.h"
#include "tests/support/files.h"

namespace dosx::installer {
namespace {

namespace fs = std::filesystem;

struct Otvdm : testing::Test {
  Otvdm() {
    test::write_file(folder / "otvdm/otvdm.exe", "");
    test::write_file(folder / "dosx.exe", "ours");
  }

  Changes changes() const {
    return {folder / "otvdm/dosx-setup.record", [](const std::string&) {}};
  }
  void hook() const {
    Changes made = changes();
    hook_otvdm(made, folder / "dosx.exe", folder / "otvdm");
  }
  std::string settings() const { return test::read_file(ini); }
  auto file_count() const { return std::distance(fs::directory_iterator(folder / "otvdm"), {}); }

  void expect_edit(const std::string& before, const std::string& after) const {
    test::write_file(ini, before);
    hook();
    EXPECT_EQ(settings(), after);
    EXPECT_TRUE(changes().undo());
    EXPECT_EQ(settings(), before);
    EXPECT_EQ(file_count(), 2);
  }

  test::TempFolder folder;
  fs::path ini = folder / "otvdm/otvdm.ini";
};

TEST_F(Otvdm, OnlyTheOneLineChangesHoweverTheFileWasSaved) {
  expect_edit("[a]\r\ndosemu=x\r\n[OTVDM] ; \xE9\r\n;dosemu=y\r\n DosEmu = C:\\z%1 \r\nb=1",
              "[a]\r\ndosemu=x\r\n[OTVDM] ; \xE9\r\n;dosemu=y\r\ndosemu=dosx-otvdm.exe\r\nb=1");
  expect_edit("[otvdm]\nb=1\n[c]\ndosemu=x\n",
              "[otvdm]\ndosemu=dosx-otvdm.exe\nb=1\n[c]\ndosemu=x\n");
  expect_edit("\xEF\xBB\xBF[otvdm]", "\xEF\xBB\xBF[otvdm]\r\ndosemu=dosx-otvdm.exe");
  expect_edit("[a]\r\nb=1", "[a]\r\nb=1\r\n[otvdm]\r\ndosemu=dosx-otvdm.exe\r\n");
  expect_edit("", "[otvdm]\r\ndosemu=dosx-otvdm.exe\r\n");
  expect_edit(to_utf16_bytes("\uFEFF[otvdm]\r\ndosemu=\u010A\r\n"),
              to_utf16_bytes("\uFEFF[otvdm]\r\ndosemu=dosx-otvdm.exe\r\n"));
}

TEST_F(Otvdm, SettingsThatDidNotExistAreRemovedAgain) {
  hook();
  EXPECT_EQ(test::read_file(folder / "otvdm/dosx-otvdm.exe"), "ours");
  EXPECT_TRUE(changes().undo());
  EXPECT_EQ(file_count(), 1);
  EXPECT_FALSE(changes().undo());
}

TEST_F(Otvdm, UndoKeepsLaterEditsAndBringsBackADisplacedFile) {
  test::write_file(ini, "[otvdm]\r\ndosemu=old\r\n");
  test::write_file(folder / "otvdm/dosx-otvdm.exe", "theirs");
  hook();
  test::write_file(ini, ";note\r\n" + settings() + "later=1\r\n");
  changes().undo();
  EXPECT_EQ(settings(), ";note\r\n[otvdm]\r\ndosemu=old\r\nlater=1\r\n");
  EXPECT_EQ(test::read_file(folder / "otvdm/dosx-otvdm.exe"), "theirs");
  EXPECT_EQ(file_count(), 3);
}

TEST_F(Otvdm, ARecordOfTheFirstFormatIsUndone) {
  test::write_file(ini, "[otvdm]\r\ndosemu=dosx-otvdm.exe\r\n");
  test::write_file(folder / "otvdm/dosx-otvdm.exe", "ours");
  test::write_file(folder / "otvdm/dosx-setup.record",
                   "dosx setup record 1\nfile\tdosx-otvdm.exe\t\n"
                   "file-splice\totvdm.ini\t%0D%0Adosemu=dosx-otvdm.exe\t\t\n");
  changes().undo();
  EXPECT_EQ(settings(), "[otvdm]\r\n");
  EXPECT_EQ(file_count(), 2);
}

TEST_F(Otvdm, ADamagedOrLaterRecordChangesNothing) {
  hook();
  for (const char* record :
       {"dosx setup record 2\n", "dosx setup record 1\nfile\tdosx-otvdm.exe\t\nfile\n",
        "dosx setup record 1\nkey\t%G\n"}) {
    test::write_file(folder / "otvdm/dosx-setup.record", record);
    EXPECT_THROW(changes().undo(), std::runtime_error);
    EXPECT_EQ(file_count(), 4);
  }
}

}  // namespace
}  // namespace dosx::installer
