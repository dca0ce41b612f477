#include "dosx/dos/arena.h"

#include <gtest/gtest.h>

#include <random>

namespace dosx::dos {
namespace {

constexpr uint16_t first_segment = 0x100;
constexpr uint16_t end_segment = 0x1800;
constexpr uint16_t some_owner = 0x1234;

struct Conventional {
  Conventional() {
    space.map_ram({0, 0x110});
    arena().format(first_segment, end_segment);
  }
  Arena arena() { return {space, {space, Linear{0x500}}}; }
  std::vector<uint8_t> bytes() {
    std::vector<uint8_t> all(size_t{end_segment} * paragraph_size);
    space.read_bytes({}, all);
    return all;
  }

  memory::AddressSpace space;
};

// A block, or the error and the size that would have worked.
int64_t outcome_of(const Arena::Result<uint16_t>& result) {
  if (result) return *result;
  return -int64_t{make_dword(static_cast<uint16_t>(result.error().error), result.error().largest)};
}

// As programs do by writing MCBs: frees a block, or joins it with the next.
void edit_chain(Arena& arena, uint16_t block, uint32_t how) {
  Mcb header = arena.mcb(block).load();
  if (header.kind != Mcb::middle) return;
  const Mcb next = arena.mcb(low_word(block + header.paragraphs + 1)).load();
  if (how == 0) header.owner = Mcb::unowned;
  if (how == 1 && next.owner == Mcb::unowned && next.kind == Mcb::middle) {
    header.paragraphs = low_word(header.paragraphs + next.paragraphs + 1);
  }
  arena.mcb(block).store(header);
}

// An arena that is made anew for each call has no index, and walks.
TEST(Arenas, ALongChainGivesWhatAWalkWould) {
  Conventional indexed;
  Conventional walked;
  Arena lasting = indexed.arena();
  std::vector<uint16_t> blocks;
  size_t most_blocks = 0;
  std::minstd_rand random;
  for (int step = 0; step < 12000; ++step) {
    const auto choice = static_cast<uint32_t>(random() % 16);
    const auto size = static_cast<uint16_t>(random() % (choice == 0 ? 300 : 7));
    const auto strategy = static_cast<uint16_t>(random() % 3);
    const bool is_growing = step % 6000 < 4000;
    const bool takes = blocks.empty() || choice < (is_growing ? 9 : 3);
    const auto held = blocks.begin() + static_cast<int>(takes ? 0 : random() % blocks.size());
    const auto act = [&](Arena& arena) -> int64_t {
      arena.set_strategy(strategy);
      if (takes) return outcome_of(arena.allocate(size, some_owner));
      if (choice == 9) return arena.resize(*held, size) ? 0 : arena.largest();
      if (choice < 14) return arena.free(*held) ? 0 : 1;
      edit_chain(arena, *held, choice - 14);
      return 0;
    };
    Arena fresh = walked.arena();
    const int64_t expected = act(fresh);
    ASSERT_EQ(act(lasting), expected) << "step " << step;
    if (takes && expected > 0) blocks.push_back(static_cast<uint16_t>(expected));
    if (!takes && choice != 9 && choice != 15) blocks.erase(held);
    most_blocks = std::max(most_blocks, blocks.size());
    if (step % 50 == 0) {
      ASSERT_EQ(indexed.bytes(), walked.bytes()) << "step " << step;
    }
  }
  EXPECT_GT(most_blocks, 600U);
}

struct LongChain : testing::Test {
  LongChain() {
    for (uint16_t& block : blocks) block = *arena.allocate(1, some_owner);
  }

  Conventional conventional;
  Arena arena = conventional.arena();
  std::array<uint16_t, 600> blocks{};
};

TEST_F(LongChain, DamageIsFoundAndARepairIsAccepted) {
  arena.mcb(blocks[500]).set(&Mcb::kind, 'x');
  EXPECT_EQ(outcome_of(arena.allocate(1, some_owner)),
            outcome_of(Arena::Failure{Error::arena_trashed}));
  arena.mcb(blocks[500]).set(&Mcb::kind, Mcb::middle);
  EXPECT_EQ(outcome_of(arena.allocate(1, some_owner)), blocks.back() + 2);
}

TEST_F(LongChain, AProgramMayEndItEarlyAndLengthenItAgain) {
  const uint16_t largest = arena.largest();
  arena.mcb(blocks[500]).set(&Mcb::kind, Mcb::last);
  EXPECT_EQ(arena.largest(), 0);
  arena.mcb(blocks[500]).set(&Mcb::kind, Mcb::middle);
  EXPECT_EQ(arena.largest(), largest);
}

TEST_F(LongChain, AWriteThroughAnAliasIsSeen) {
  const Linear owner = arena.mcb(blocks[7]).field(&Mcb::owner).address();
  conventional.space.map_alias({0x200, 1}, owner.page());
  conventional.space.write(Linear::of_page(0x200) + owner.page_offset(), Mcb::unowned);
  EXPECT_EQ(outcome_of(arena.allocate(1, some_owner)), blocks[7]);
}

}  // namespace
}  // namespace dosx::dos
