// What setup programs look for.

#include "tests/dos/dos_rig.h"

namespace dosx::dos {
namespace {

using Installer = DosRig;

TEST_F(Installer, FindsShareOnDiskAndCanRunIt) {
  EXPECT_EQ(run_batch("if exist C:\\SHARE.EXE loadhigh share /l:500\n"), 0);
  EXPECT_EQ(streams.output, "SHARE is already installed\r\n");
}

TEST_F(Installer, GetsAProgramOfThatNameFromTheDiskIfThereIsOne) {
  put("share.exe", test::read_file(test::guest_path("dos/show.com")));
  EXPECT_EQ(run_batch("share 4\n"), 4);
}

TEST_F(Installer, MayAskForTheBootSectorWithoutAWarning) {
  EXPECT_TRUE(call({.ax = 2, .bx = buffer, .cx = 1, .dx = 0}, 0x25).carry);
  EXPECT_EQ(messages, "");
  EXPECT_TRUE(call({.ax = 2, .bx = buffer, .cx = 1, .dx = 1}, 0x25).carry);
  EXPECT_NE(messages.find("INT 25h"), std::string::npos);
}

TEST_F(Installer, TakesDriveAForADiskette) {
  settings.drives['A'].path = drive_c;
  EXPECT_EQ(call({0x4408, 1}).ax, 0);
  EXPECT_EQ(call({0x4408, 3}).ax, 1);
  EXPECT_EQ(read<uint16_t>(RealPtr::at(0x40, 0x10)) & 0xC1, 0x01);
}

}  // namespace
}  // namespace dosx::dos
