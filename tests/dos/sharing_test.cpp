// Deleting, renaming and creating a file that is open, with the results of MS-DOS 6.22 and SHARE.

#include "dosx/platform/programs.h"
#include "tests/dos/dos_rig.h"

namespace dosx::dos {
namespace {

struct OpenTable : DosRig {
  OpenTable() { put("T.DBF", "rows"); }

  int remove() { return on_path(0x4100, "T.DBF").error(); }
  int rename() { return call({.ax = 0x5600, .dx = text("T.DBF"), .di = text("U.DBF")}).error(); }
};

TEST_F(OpenTable, StaysWhileItIsOpenInAnySharingMode) {
  for (const uint16_t open : std::array<uint16_t, 4>{0x3D12, 0x3D20, 0x3D40, 0x3D42}) {
    const uint16_t handle = on_path(open, "T.DBF").ax;
    EXPECT_EQ(remove(), 5);
    EXPECT_EQ(extended_error(), 0x20);
    EXPECT_EQ(rename(), 5);
    EXPECT_EQ(on_path(0x3C00, "T.DBF").error(), 5);
    close(handle);
  }
  EXPECT_EQ(get("T.DBF"), "rows");
  EXPECT_EQ(remove(), 0);
}

TEST_F(OpenTable, CanBeRenamedAndDeletedByWhoeverHasItInCompatibilityMode) {
  ASSERT_FALSE(on_path(0x3D02, "T.DBF").carry);
  EXPECT_EQ(rename(), 0);
  // Others are still kept off, except that Wine cannot reopen a file that has changed its name.
  if (platform::host() != platform::Host::wine) {
    EXPECT_FALSE(platform::remove_file(*platform::real_path(drive_c / "U.DBF")));
  }
  EXPECT_EQ(on_path(0x3C00, "U.DBF").error(), 0);
  EXPECT_EQ(on_path(0x4100, "U.DBF").error(), 0);
}

TEST_F(OpenTable, ASearchFindsWhatAnotherProcessMadeInTheSameMoment) {
  for (int i = 0; i < 100; ++i) put("F" + std::to_string(i) + ".TMP", "");
  for (int i = 0; i < 20; ++i) {
    EXPECT_EQ(on_path(0x4100, "F" + std::to_string(i) + ".TMP").error(), 0);
    put("N" + std::to_string(i) + ".NEW", "");
    EXPECT_EQ(find("*.NEW").size(), i + 1);
  }
}

}  // namespace
}  // namespace dosx::dos
