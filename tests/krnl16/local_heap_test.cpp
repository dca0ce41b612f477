#include "krnl16/local_heap.h"

#include <random>

#include "krnl16/kernel.h"
#include "tests/support/rig.h"

namespace dosx::krnl16 {
namespace {

LocalHeap new_heap(Kernel& kernel) {
  const Block& block = *kernel.heap.allocate({.size = 0x400, .movable = true});
  LocalHeap heap(kernel.machine, kernel.heap, block.selector);
  EXPECT_TRUE(heap.create(0x10, 0x3FF));
  return heap;
}

// The second heap is made to forget where its free room lies before every step.
void compare_heaps(Kernel& kernel) {
  constexpr uint16_t changes_in_info = 0x10;
  std::array heaps{new_heap(kernel), new_heap(kernel)};
  std::array<uint16_t, 200> handles{};
  std::minstd_rand random;
  for (int step = 0; step < 4000; ++step) {
    heaps[1].at(heaps[1].word(offsetof(InstanceData, heap)) + changes_in_info).store(uint32_t{0});
    uint16_t& handle = handles[random() % handles.size()];
    const auto choice = random() % 64;
    const auto size = static_cast<uint16_t>(1 + random() % 300);
    const uint16_t flags = choice % 2 == 0 ? memory_flag::movable : 0;
    const auto act = [&](LocalHeap& heap) -> uint16_t {
      if (choice == 0) heap.compact(0);
      if (choice == 1) heap.shrink(0);
      if (handle == 0) return heap.allocate(flags, size);
      if (choice >= 16) return heap.free(handle) ? 0 : handle;
      const uint16_t changed = heap.reallocate(handle, size, flags);
      return changed != 0 ? changed : handle;
    };
    const uint16_t expected = act(heaps[1]);
    ASSERT_EQ(act(heaps[0]), expected) << "step " << step;
    handle = expected;
    if (handle % 4 == 2) {
      ASSERT_EQ(heaps[0].word(handle), heaps[1].word(handle)) << "step " << step;
    }
  }
  kernel.tasks.exit(0);
}

TEST(LocalHeaps, RememberingWhereRoomIsChangesNoAddress) {
  test::Rig rig;
  rig.install("krnl16/acts.exe");
  Launcher& launcher = rig.system().krnl16;
  launcher.builtins()["GDI"].add({far_pascal(27, "Rectangle", compare_heaps)});
  ASSERT_TRUE(launcher.start("C:\\ACTS.EXE", dos::Tail{"g"}));
  EXPECT_EQ(rig.system().machine.run().exit_code, 0) << rig.messages;
}

}  // namespace
}  // namespace dosx::krnl16
