#include "dosx/memory/address_space.h"

#include <gtest/gtest.h>

#include "dosx/memory/ref.h"

namespace dosx::memory {
namespace {

struct Pages : testing::Test, CodeObserver {
  Pages() {
    space.set_code_observer(this);
    space.map_ram({1, 2});
  }
  void code_changed(Linear start, uint32_t /*size*/) override { changed.push_back(start.value); }

  AddressSpace space;
  std::vector<uint32_t> changed;
};

TEST_F(Pages, WriteThatCrossesIntoAnAbsentPageWritesNothing) {
  try {
    space.write<uint32_t>({0x2FFE}, 0x11223344);
    FAIL() << "no fault";
  } catch (const PageFault& fault) {
    EXPECT_EQ(fault.address, Linear{0x3000});
    EXPECT_TRUE(fault.write);
    EXPECT_FALSE(fault.present);
  }
  EXPECT_EQ(space.read<uint16_t>({0x2FFE}), 0);
}

TEST_F(Pages, ReadOnlyPageRefusesWritesAfterBeingWritten) {
  space.write<uint8_t>({0x1000}, 5);
  space.set_writable(1, false);
  EXPECT_THROW(space.write<uint8_t>({0x1000}, 6), PageFault);
  EXPECT_EQ(space.read<uint8_t>({0x1000}), 5);
}

TEST_F(Pages, RemappedRamHoldsOnlyItsFill) {
  space.write<uint8_t>({0x1000}, 5);
  space.write<uint8_t>({0x2000}, 5);
  space.map_ram({1, 1});
  space.map_ram({2, 1}, 0xCC);
  EXPECT_EQ(space.read<uint8_t>({0x1000}), 0);
  EXPECT_EQ(space.read<uint8_t>({0x2000}), 0xCC);
}

TEST_F(Pages, RomIgnoresWrites) {
  space.map_rom({5, 1});
  space.burn({0x5000}, std::array<uint8_t, 1>{7});
  space.write<uint8_t>({0x5000}, 9);
  EXPECT_EQ(space.read<uint8_t>({0x5000}), 7);
}

TEST_F(Pages, UsageBitsFollowAccesses) {
  EXPECT_FALSE(space.state(1).accessed);
  space.read<uint8_t>({0x1000});
  EXPECT_TRUE(space.state(1).accessed);
  EXPECT_FALSE(space.state(1).dirty);
  space.write<uint8_t>({0x1000}, 1);
  space.set_usage(1, false, false);
  space.write<uint8_t>({0x1000}, 1);
  EXPECT_TRUE(space.state(1).dirty);
}

TEST_F(Pages, CodeWrittenThroughAnAliasIsReported) {
  space.map_alias({9, 1}, 1);
  ASSERT_TRUE(space.watch({0x1010}, 4));
  space.write<uint8_t>({0x9013}, 1);
  EXPECT_EQ(changed, std::vector<uint32_t>{0x1013});
  EXPECT_EQ(space.read<uint8_t>({0x1013}), 1);
}

TEST_F(Pages, DataBesideCodeIsNotReported) {
  ASSERT_TRUE(space.watch({0x1010}, 4));
  space.write<uint16_t>({0x100E}, 0xFFFF);
  space.write<uint16_t>({0x1014}, 0xFFFF);
  EXPECT_TRUE(changed.empty());
}

TEST_F(Pages, ChangingSomeCodeLeavesTheRestWatched) {
  ASSERT_TRUE(space.watch({0x1010}, 0x100));
  space.write<uint16_t>({0x1040}, 1);
  space.write<uint16_t>({0x1040}, 2);
  space.write<uint8_t>({0x1042}, 3);
  EXPECT_EQ(changed, (std::vector<uint32_t>{0x1040, 0x1042}));
}

TEST_F(Pages, RewritingTheSameCodeIsNotReported) {
  space.write<uint16_t>({0x1010}, 0x1234);
  ASSERT_TRUE(space.watch({0x1010}, 2));
  space.write<uint16_t>({0x1010}, 0x1234);
  EXPECT_TRUE(changed.empty());
}

TEST_F(Pages, DirectRunEndsAtCodeForWritesAndAtThePageForReads) {
  space.write<uint8_t>({0x1000}, 1);
  ASSERT_TRUE(space.watch({0x1F90}, 2));
  EXPECT_EQ(space.direct_run({0x1F01}, 0x200, true), 0x8FU);
  EXPECT_EQ(space.direct_run({0x1F91}, 0x200, true), 0U);
  EXPECT_EQ(space.direct_run({0x1F01}, 0x200, false), 0xFFU);
}

TEST_F(Pages, ExternalBytesAreSharedAndNeverCached) {
  std::vector<uint8_t> bytes(2 * page_size);
  space.map_external({7, 2}, bytes.data());
  space.write<uint16_t>({0x7FFF}, 0x1234);
  EXPECT_EQ(bytes[0x1000], 0x12);
  EXPECT_FALSE(space.watch({0x7000}, 1));
}

TEST_F(Pages, MoveKeepsContentsAndProtection) {
  space.write_string({0x1FFE}, "moved");
  space.set_writable(2, false);
  space.move({1, 2}, 20);
  EXPECT_EQ(space.read_string({0x14FFE}, 99), "moved");
  EXPECT_FALSE(space.state(21).writable);
  EXPECT_EQ(space.state(1).kind, PageKind::absent);
}

TEST_F(Pages, OverlappingCopyKeepsTheSource) {
  for (uint32_t i = 0; i < 5000; ++i) space.write(Linear{0x1000} + i, low_byte(i * 7));
  space.copy({0x1003}, {0x1000}, 5000);
  for (uint32_t i = 0; i < 5000; ++i) {
    ASSERT_EQ(space.read<uint8_t>(Linear{0x1003} + i), low_byte(i * 7));
  }
}

TEST_F(Pages, RefReachesFieldsByName) {
  const Ref<RealPtr> pointer(space, Linear{0x1000});
  pointer.set(&RealPtr::segment, 0xB800);
  EXPECT_EQ(space.read<uint16_t>({0x1002}), 0xB800);
}

}  // namespace
}  // namespace dosx::memory
