#include <gtest/gtest.h>

#include "tests/support/process.h"

namespace dosx::test {
namespace {

// The guests draw in memory, so they need no display.
struct NativeGdi : testing::Test {
  void SetUp() override {
    if (!is_under_wine()) GTEST_SKIP() << "only dosx.exe has GDI";
  }
  void expect_checks_hold(const std::string& guest) const {
    write_file(folder / "guest.exe", read_file(guest_path("gui/" + guest)));
    write_file(folder / "d/kept.txt", "kept");
    const Finished finished = run_dosx({"--timeout", "100", "--drive", "C=.", "--drive", "D=d",
                                        "--set", "drives.D.read_only=true", "guest.exe"},
                                       folder.path());
    ASSERT_EQ(finished.status, 0) << finished.error;
    EXPECT_EQ(read_file(folder / "RESULT.TXT"), "done\r\n");
  }

  TempFolder folder;
};

TEST_F(NativeGdi, ShapesAndTextLandOnTheirPixels) { expect_checks_hold("gdi_shapes.exe"); }

TEST_F(NativeGdi, BitmapsCrossBothWaysAndFalseSizesAreRefused) {
  expect_checks_hold("gdi_bitmaps.exe");
}

TEST_F(NativeGdi, MetafilesPlayBackAndDamagedRecordsDoNoHarm) {
  expect_checks_hold("gdi_metafiles.exe");
}

TEST_F(NativeGdi, AHundredThousandObjectsDoNotFillTheHandleTable) {
  expect_checks_hold("gdi_handles.exe");
}

TEST_F(NativeGdi, TheSmallLibrariesWorkAndPrintingSparesAReadOnlyDrive) {
  expect_checks_hold("gdi_libraries.exe");
  EXPECT_EQ(read_file(folder / "d/kept.txt"), "kept");
}

}  // namespace
}  // namespace dosx::test
