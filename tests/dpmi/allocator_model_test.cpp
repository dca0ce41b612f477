// Seeded runs of each allocator beside a model that keeps one entry for every page or slot.

#include <random>

#include "tests/support/rig.h"

namespace dosx::dpmi {
namespace {

using config::Placement;

struct Model : testing::TestWithParam<Placement>, test::Rig {
  uint32_t below(size_t bound) { return static_cast<uint32_t>(random() % bound); }

  template <typename T>
  T take_any(std::vector<T>& items) {
    std::swap(items[below(items.size())], items.back());
    T item = items.back();
    items.pop_back();
    return item;
  }

  std::mt19937 random{static_cast<uint32_t>(GetParam()) + 1};
};

INSTANTIATE_TEST_SUITE_P(Placements, Model,
                         testing::Values(Placement::ascending, Placement::first_fit,
                                         Placement::best_fit));

std::optional<uint32_t> expected_place(const std::vector<bool>& used, uint32_t count,
                                       Placement placement) {
  std::vector<memory::PageRange> holes;
  for (uint32_t page = 0; page < used.size(); ++page) {
    if (used[page]) continue;
    if (holes.empty() || holes.back().end() != page) holes.push_back({page, 0});
    ++holes.back().count;
  }
  std::erase_if(holes, [&](memory::PageRange hole) { return hole.count < count; });
  if (holes.empty()) return std::nullopt;
  if (placement == Placement::ascending && holes.back().end() == used.size())
    return holes.back().first;
  if (placement == Placement::best_fit)
    return std::ranges::min(holes, {}, &memory::PageRange::count).first;
  return holes.front().first;
}

TEST_P(Model, AddressesAreThoseThatThePlacementPrescribes) {
  std::vector<bool> used(300);
  AddressAllocator allocator({0, 300}, GetParam(), 0);
  std::vector<memory::PageRange> live;
  for (int step = 0; step < 3000; ++step) {
    if (!live.empty() && below(5) < 2) {
      const memory::PageRange range = take_any(live);
      allocator.free(range);
      std::fill_n(used.begin() + range.first, range.count, false);
    } else {
      const uint32_t count = 1 + below(20);
      const std::optional<uint32_t> first = allocator.allocate(count, 300);
      ASSERT_EQ(first, expected_place(used, count, GetParam())) << "step " << step;
      if (!first) continue;
      live.push_back({*first, count});
      std::fill_n(used.begin() + *first, count, true);
    }
    ASSERT_EQ(allocator.free_pages(), std::count(used.begin(), used.end(), false));
  }
}

TEST_P(Model, BlocksKeepTheirContentsAndTheBudgetAddsUp) {
  const config::Memory policy{.extended = config::mib,
                              .placement = GetParam(),
                              .guard_pages = GetParam() == Placement::best_fit};
  memory::AddressSpace space;
  LinearMemory memory(space, policy);
  std::vector<LinearMemory::Block> live;
  uint32_t committed = 0;
  for (int step = 0; step < 3000; ++step) {
    const uint32_t size = 1 + below(16 * page_size);
    std::optional<LinearMemory::Block> old;
    if (!live.empty() && below(3) != 0) old = take_any(live);
    const uint32_t old_pages = old ? old->pages().count : 0;
    if (old && below(3) == 0) {
      ASSERT_TRUE(memory.free(old->handle));
      ASSERT_EQ(space.state(old->address.page()).kind, memory::PageKind::absent);
      committed -= old_pages;
      continue;
    }
    const auto block = old ? memory.resize(old->handle, size)
                           : memory.allocate({}, LinearMemory::Kind::plain, size);
    ASSERT_EQ(static_cast<bool>(block), committed - old_pages + pages_for(size) <= 256);
    if (!block) {
      if (old) live.push_back(*old);
      continue;
    }
    for (uint32_t page = 0; page < pages_for(size); ++page) {
      const Linear mark = block->address + page * page_size;
      ASSERT_EQ(space.read<MemoryHandle>(mark), page < old_pages ? block->handle : MemoryHandle{});
      space.write(mark, block->handle);
    }
    live.push_back(*block);
    committed += pages_for(size) - old_pages;
    ASSERT_EQ(memory.budget().committed(), committed);
  }
  memory.release({});
  EXPECT_EQ(memory.report({}).largest_block, 256);
}

TEST_P(Model, SelectorsAreTheLowestFreeRun) {
  settings.memory.max_selectors = 200;
  Ldt& ldt = system().dpmi.ldt;
  std::vector<bool> used(200);
  std::fill_n(used.begin(), Ldt::specific_slots, true);
  std::vector<uint32_t> live;
  for (int step = 0; step < 3000; ++step) {
    if (!live.empty() && below(3) != 0) {
      const uint32_t index = take_any(live);
      ldt.free(Ldt::selector_at(index));
      used[index] = false;
      continue;
    }
    const uint32_t count = 1 + below(step % 8 == 0 ? 12 : 4);
    const auto first = ldt.allocate({}, count, Origin::client);
    ASSERT_EQ(first ? std::optional<uint32_t>(first->index()) : std::nullopt,
              expected_place(used, count, Placement::first_fit));
    for (uint32_t i = 0; first && i < count; ++i) {
      used[first->index() + i] = true;
      live.push_back(first->index() + i);
    }
  }
}

}  // namespace
}  // namespace dosx::dpmi
