#include "tests/dos/dos_rig.h"

namespace dosx::dos {
namespace {

using Files = DosRig;

TEST_F(Files, WritesReachTheHostAtOnce) {
  const uint16_t file = on_path(0x3C00, "out.txt").ax;
  EXPECT_EQ(file, 5);
  EXPECT_EQ(write(file, "one\r\n\x1A two").ax, 10);
  EXPECT_EQ(get("out.txt"), "one\r\n\x1A two");
}

TEST_F(Files, SeekCountsFromEachOriginAndAnEmptyWriteCuts) {
  put("a.txt", "0123456789");
  const uint16_t file = on_path(0x3D02, "A.TXT").ax;
  EXPECT_EQ(seek(file, 2, -3).ax, 7);
  EXPECT_EQ(seek(file, 1, -2).ax, 5);
  EXPECT_EQ(read(file, 2), "56");
  EXPECT_EQ(seek(file, 3, 0).error(), 1);
  write(file, "");
  EXPECT_EQ(get("a.txt"), "0123456");
  EXPECT_EQ(seek(file, 1, -8).dx, 0xFFFF);
  EXPECT_EQ(write(file, "x").error(), 5);
}

TEST_F(Files, EachFailureHasItsOwnCode) {
  put("dir/a.txt", "a");
  EXPECT_EQ(on_path(0x3D00, "none.txt").error(), 2);
  EXPECT_EQ(on_path(0x3D00, "none\\a.txt").error(), 3);
  EXPECT_EQ(on_path(0x3D00, "Q:a.txt").error(), 3);
  EXPECT_EQ(on_path(0x3D00, "dir").error(), 5);
  EXPECT_EQ(on_path(0x3D03, "dir/a.txt").error(), 12);
  EXPECT_EQ(on_path(0x5B00, "dir/a.txt").error(), 0x50);
  EXPECT_EQ(close(17).error(), 6);
  EXPECT_EQ(write(on_path(0x3D00, "dir/a.txt").ax, "x").error(), 5);
  EXPECT_EQ(read(on_path(0x3D01, "dir/a.txt").ax, 1), "error 5");
}

TEST_F(Files, ExtendedErrorGivesClassActionAndLocus) {
  on_path(0x3D00, "none.txt");
  const Regs error = call({0x5900});
  EXPECT_EQ(error.ax, 2);
  EXPECT_EQ(error.bx, 0x0803);
  EXPECT_EQ(high_byte(error.cx), 2);
}

TEST_F(Files, ExtendedOpenSaysWhatItDid) {
  EXPECT_EQ(open_long("a", 0x01).error(), 2);
  EXPECT_EQ(open_long("a", 0x11).cx, 2);
  EXPECT_EQ(open_long("a", 0x11).cx, 1);
  EXPECT_EQ(open_long("a", 0x12).cx, 3);
  EXPECT_EQ(open_long("a", 0x10).error(), 0x50);
}

TEST_F(Files, DuplicatesShareOnePosition) {
  put("a.txt", "abcd");
  const uint16_t file = on_path(0x3D00, "a.txt").ax;
  const uint16_t copy = call({0x4500, file}).ax;
  EXPECT_EQ(read(file, 1), "a");
  close(file);
  call({0x4600, copy, 0});
  EXPECT_EQ(read(copy, 1), "b");
  EXPECT_EQ(read(0, 9), "cd");
}

TEST_F(Files, HandleCountCanGrowToTwoHundred) {
  put("a.txt", "");
  const auto open_all = [&] {
    int count = 0;
    while (!on_path(0x3D00, "a.txt").carry) ++count;
    return count;
  };
  EXPECT_EQ(open_all(), 15);
  EXPECT_EQ(extended_error(), 4);
  EXPECT_EQ(call({0x6700, 200}).error(), 0);
  EXPECT_EQ(open_all(), 180);
  EXPECT_EQ(call({0x6700, 20}).error(), 4);
}

TEST_F(Files, AChosenTimeOutlastsLaterWrites) {
  constexpr uint16_t time = 13 << 11 | 45 << 5 | 10;
  constexpr uint16_t date = (1992 - 1980) << 9 | 3 << 5 | 10;
  const uint16_t file = on_path(0x3C00, "a.txt").ax;
  call({0x5701, file, time, date});
  write(file, "later");
  close(file);
  const Regs stamp = call({0x5700, on_path(0x3D00, "a.txt").ax});
  EXPECT_EQ(stamp.cx, time);
  EXPECT_EQ(stamp.dx, date);
}

TEST_F(Files, AReadOnlyFileCannotBeWrittenOrDeleted) {
  put("a.txt", "kept");
  EXPECT_EQ(on_path(0x4301, "a.txt", 0x21).error(), 0);
  EXPECT_EQ(on_path(0x4300, "a.txt").cx, 0x21);
  EXPECT_EQ(on_path(0x3D02, "a.txt").error(), 5);
  EXPECT_EQ(on_path(0x3C00, "a.txt").error(), 5);
  EXPECT_EQ(on_path(0x4100, "a.txt").error(), 5);
  EXPECT_EQ(get("a.txt"), "kept");
  on_path(0x4301, "a.txt", 0x20);
  EXPECT_EQ(on_path(0x4100, "a.txt").error(), 0);
  EXPECT_FALSE(has("a.txt"));
}

TEST_F(Files, SharingModesBindOtherOpeners) {
  put("a.txt", "kept");
  const uint16_t denies_writing = on_path(0x3D20, "a.txt").ax;
  EXPECT_EQ(on_path(0x3D41, "a.txt").error(), 5);
  EXPECT_EQ(extended_error(), 0x20);
  EXPECT_EQ(on_path(0x3C00, "a.txt").error(), 5);
  EXPECT_EQ(on_path(0x3D30, "a.txt").error(), 5);
  EXPECT_EQ(on_path(0x3D40, "a.txt").error(), 0);
  EXPECT_EQ(get("a.txt"), "kept");
  close(denies_writing);
  EXPECT_EQ(on_path(0x3D41, "a.txt").error(), 0);
}

TEST_F(Files, ALockKeepsOthersOutOfItsBytesOnly) {
  put("a.txt", "0123456789");
  const uint16_t owner = on_path(0x3D40, "a.txt").ax;
  const uint16_t other = on_path(0x3D42, "a.txt").ax;
  EXPECT_EQ(call({0x5C00, owner, 0, 2, 0, 3}).error(), 0);
  EXPECT_EQ(call({0x5C00, other, 0, 4, 0, 3}).error(), 0x21);
  EXPECT_EQ(read(owner, 10), "0123456789");
  EXPECT_EQ(read(other, 2), "01");
  EXPECT_EQ(read(other, 1), "error 5");
  EXPECT_EQ(extended_error(), 0x21);
  EXPECT_EQ(call({0x5C01, owner, 0, 2, 0, 2}).error(), 0x21);
  EXPECT_EQ(call({0x5C01, owner, 0, 2, 0, 3}).error(), 0);
  EXPECT_EQ(write(other, "x").ax, 1);
  EXPECT_EQ(low_byte(call({0x1000}, 0x2F).ax), 0xFF);
}

TEST_F(Files, TemporaryFilesGetDifferentNames) {
  const auto make = [&] {
    const uint16_t path = text(std::string("C:\\") + std::string(13, '\0'));
    EXPECT_FALSE(call({.ax = 0x5A00, .dx = path}).carry);
    return string_at(path).substr(3);
  };
  const std::string first = make();
  EXPECT_NE(make(), first);
  EXPECT_TRUE(has(first));
}

TEST_F(Files, DevicesAreInEveryFolderThatExists) {
  put("dir/a", "");
  const uint16_t nul = on_path(0x3C00, "dir\\nul.txt").ax;
  EXPECT_EQ(write(nul, "gone").ax, 4);
  EXPECT_EQ(call({0x4400, nul}).dx & 0x8084, 0x8084);
  EXPECT_EQ(on_path(0x3D00, "none\\nul").error(), 3);
  EXPECT_EQ(on_path(0x3D00, "\\dev\\con").error(), 0);
  EXPECT_EQ(find("dir\\*.*"), Strings{"A"});
}

TEST_F(Files, HandleInformationAnswersForFilesAndDevices) {
  constexpr uint16_t size_offset = 0x24;
  put("a.txt", "12345");
  EXPECT_EQ(call({.ax = 0x71A6, .bx = on_path(0x3D00, "con").ax, .dx = buffer}).error(), 0);
  EXPECT_EQ(call({.ax = 0x71A6, .bx = on_path(0x3D00, "a.txt").ax, .dx = buffer}).error(), 0);
  EXPECT_EQ(machine.memory.read<uint32_t>(at(buffer + size_offset)), 5U);
}

TEST_F(Files, AMissingPrinterIsNamedAndFails) {
  EXPECT_EQ(write(4, "page").error(), 5);
  EXPECT_NE(messages.find("PRN"), std::string::npos);
}

TEST_F(Files, FcbsReadWriteSearchRenameAndDelete) { EXPECT_TRUE(passes("fcb.com")); }

}  // namespace
}  // namespace dosx::dos
