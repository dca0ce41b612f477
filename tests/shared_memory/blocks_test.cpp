#include <deque>

#include "dosx/dpmi/shared/table.h"
#include "dosx/platform/shared_region.h"
#include "tests/shared_memory/fixture.h"

namespace dosx::dpmi {
namespace {

using SharedBlocks = Machines;

TEST_F(SharedBlocks, EveryMachineSeesTheSameBytesAtTheSamePage) {
  ASSERT_TRUE(a.attach("before", 1));
  const SharedBlock first = *a.attach("x", 5000);
  first.bytes[8191] = 42;
  const SharedBlock second = *b.attach("x", 99);
  EXPECT_EQ(second.length, 5000U);
  EXPECT_EQ(second.page_count, 2U);
  EXPECT_EQ(second.first_page, first.first_page);
  EXPECT_EQ(second.bytes[8191], 42);
  EXPECT_EQ(reinterpret_cast<uintptr_t>(second.bytes) % page_size, 0U);
}

TEST_F(SharedBlocks, OtherGroupsAndPrivateMachinesSeeNothing) {
  SharedGroup lower(name + "/\\é a", test_limit);
  SharedGroup upper(name + "/\\é A", test_limit);
  SharedGroup alone("", test_limit);
  SharedGroup also_alone("", test_limit);
  for (SharedGroup* group : {&a, &lower, &upper, &alone, &also_alone}) {
    EXPECT_EQ(group->attach("x", 1)->bytes[0]++, 0);
    EXPECT_EQ(group->attach("x", 1)->bytes[0], 1);
  }
}

TEST_F(SharedBlocks, NamesAreExactAndUpTo127Bytes) {
  uint32_t length = 1;
  for (const std::string& block : {std::string(), std::string("x"), std::string("X"),
                                   std::string(126, 'x'), std::string(127, 'x')}) {
    EXPECT_EQ(a.attach(block, length)->length, length);
    EXPECT_EQ(b.attach(block, 0)->length, length++);
  }
  EXPECT_EQ(outcome(a.attach(std::string(128, 'x'), 1)), SharedError::name_too_long);
}

TEST_F(SharedBlocks, ABlockLivesUntilItsLastMachineLetsGo) {
  const SharedBlock block = *a.attach("x", 16);
  block.bytes[0] = 7;
  ASSERT_TRUE(a.attach("x", 16) && b.attach("x", 16));
  EXPECT_EQ(*a.detach(block.id), 1U);
  EXPECT_EQ(*a.detach(block.id), 0U);
  EXPECT_EQ(outcome(a.detach(block.id)), SharedError::unknown_block);
  EXPECT_EQ(c.attach("x", 32)->bytes[0], 7);
  ASSERT_TRUE(b.detach(block.id) && c.detach(block.id));
  const SharedBlock reborn = *a.attach("x", 32);
  EXPECT_EQ(reborn.length, 32U);
  EXPECT_EQ(reborn.bytes[0], 0);
}

TEST_F(SharedBlocks, TheLimitOfTheMachineThatMakesABlockApplies) {
  SharedGroup modest(name, page_size);
  ASSERT_TRUE(a.attach("all", test_limit));
  EXPECT_EQ(outcome(b.attach("more", 1)), SharedError::over_limit);
  EXPECT_EQ(outcome(b.attach("huge", 0xFFFFFFFF)), SharedError::over_limit);
  EXPECT_EQ(modest.attach("all", 1)->length, test_limit);
  EXPECT_EQ(modest.attach("semaphore", 0)->bytes, nullptr);
  EXPECT_TRUE(SharedGroup(name, 2 * test_limit).attach("more", 1));
}

TEST_F(SharedBlocks, NoBlockReachesBeyondTheRegion) {
  SharedGroup alone("", 0xFFFFFFFF);
  EXPECT_EQ(outcome(alone.attach("x", SharedTable::page_count * page_size + 1)),
            SharedError::no_address_room);
}

TEST_F(SharedBlocks, TheNumberOfBlocksIsBounded) {
  SharedGroup alone("", 0);
  for (uint32_t i = 0; i < SharedTable::block_count; ++i) {
    ASSERT_TRUE(alone.attach(std::to_string(i), 0));
  }
  EXPECT_EQ(outcome(alone.attach("more", 0)), SharedError::too_many_blocks);
}

TEST_F(SharedBlocks, AFullGroupSaysSoAndHasRoomOnceAMachineLeaves) {
  std::deque<SharedGroup> crowd;
  for (unsigned i = 0; i < SharedTable::seat_count; ++i) {
    ASSERT_TRUE(crowd.emplace_back(name, test_limit).attach("x", 0));
  }
  EXPECT_EQ(outcome(a.attach("x", 0)), SharedError::group_unavailable);
  EXPECT_NE(a.problem().find("already has 63 processes"), std::string::npos) << a.problem();
  crowd.pop_front();
  EXPECT_TRUE(a.attach("x", 0));
}

TEST_F(SharedBlocks, AllocationFollowsAModel) {
  struct Model {
    SharedBlock block;
    std::array<uint32_t, 2> counts;
  };
  std::map<uint8_t, Model> models;
  std::mt19937 random(1);
  for (int step = 0; step < 1500; ++step) {
    const auto tag = static_cast<uint8_t>(1 + random() % 12);
    const size_t machine = random() % 2;
    SharedGroup& group = machine == 0 ? a : b;
    const auto known = models.find(tag);
    if (known != models.end() && random() % 4 != 0) {
      auto& [block, counts] = known->second;
      const auto left = group.detach(block.id);
      ASSERT_EQ(bool{left}, counts[machine] > 0);
      ASSERT_TRUE(!left || *left == --counts[machine]);
      if (counts[0] + counts[1] == 0) models.erase(known);
      continue;
    }
    const auto length = static_cast<uint32_t>(1 + random() % (test_limit / 4));
    uint32_t pages = shared_pages_for(length);
    for (const auto& [other, model] : models) pages += model.block.page_count;
    const bool is_new = known == models.end();
    const auto block = group.attach(std::to_string(tag), length);
    ASSERT_EQ(bool{block}, !is_new || pages * page_size <= test_limit);
    if (!block) continue;
    ASSERT_EQ(block->length, is_new ? length : known->second.block.length);
    for (uint32_t page = 0; page < block->page_count; ++page) {
      ASSERT_EQ(std::exchange(block->bytes[page * page_size], tag), is_new ? 0 : tag);
    }
    ++models.try_emplace(tag, Model{*block}).first->second.counts[machine];
  }
}

TEST_F(SharedBlocks, WhatAnEarlierGroupLeftIsIgnored) {
  const auto region = platform::open_shared_region(name, shared_region_size);
  region->commit(0, shared_page_offset(1));
  std::fill_n(region->data(), shared_page_offset(1), 0xFF);
  const SharedBlock block = *a.attach("x", 1);
  EXPECT_EQ(block.bytes[0], 0);
  EXPECT_TRUE(a.try_serialize(block.id, exclusive));
}

TEST_F(SharedBlocks, AForeignOrDamagedTableIsReported) {
  ASSERT_TRUE(a.attach("x", 1) && b.attach("y", 1));
  const auto region = platform::open_shared_region(name, shared_region_size);
  auto& table = *reinterpret_cast<SharedTable*>(region->data());
  table.blocks[0].label.first_page = SharedTable::page_count;
  EXPECT_EQ(outcome(b.attach("x", 1)), SharedError::group_unavailable);
  ++table.format;
  EXPECT_EQ(outcome(c.attach("y", 1)), SharedError::group_unavailable);
  EXPECT_NE(c.problem().find("another version"), std::string::npos) << c.problem();
}

TEST_F(SharedBlocks, ACorruptTableCrashesNobody) {
  const SharedBlock kept = *a.attach("kept", 1);
  const auto region = platform::open_shared_region(name, shared_region_size);
  constexpr size_t busy_part = offsetof(SharedTable, blocks) + 4 * sizeof(SharedTable::Block);
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    for (int i = 0; i < 40; ++i) {
      region->data()[sizeof(uint64_t) + random() % busy_part] = static_cast<uint8_t>(random());
    }
    SharedGroup& group = round % 2 == 0 ? a : b;
    const auto block = group.attach(std::to_string(random() % 4), page_size);
    if (!block) continue;
    ASSERT_LE(uint64_t{block->first_page} + block->page_count, SharedTable::page_count);
    if (block->length > 0) block->bytes[block->length - 1] = 1;
    const SharedRequestId request = *group.request(block->id, round % 3 == 0 ? shared : exclusive);
    if (!group.try_serialize(request)) group.abandon(request);
    if (random() % 4 != 0) std::ignore = group.detach(block->id);
  }
  EXPECT_EQ(a.attach("kept", 1)->bytes, kept.bytes);
}

}  // namespace
}  // namespace dosx::dpmi
