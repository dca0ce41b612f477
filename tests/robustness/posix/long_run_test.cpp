#include <malloc.h>
#include <unistd.h>

#include <fstream>

#include "tests/support/rig.h"

#ifdef DOSX_SANITIZE
#include <sanitizer/allocator_interface.h>
#endif

namespace dosx::test {
namespace {

#ifdef DOSX_SANITIZE
// ASan is slow, and keeps freed memory resident on purpose.
constexpr int client_starts = 600;
size_t heap_bytes() { return __sanitizer_get_current_allocated_bytes(); }
size_t resident_bytes() { return 0; }
#else
constexpr int client_starts = 10'000;
size_t heap_bytes() { return mallinfo2().uordblks + mallinfo2().hblkhd; }
size_t resident_bytes() {
  size_t all = 0;
  size_t resident = 0;
  std::ifstream("/proc/self/statm") >> all >> resident;
  return resident * static_cast<size_t>(getpagesize());
}
#endif

struct LongRun : testing::TestWithParam<config::Core>, Rig {
  LongRun() : Rig(GetParam()) {}

  // The guest writes to port E9h after each round.
  void run_rounds(int count) {
    pc::Machine& machine = system().machine;
    machine.ports.attach(0xE9, 1, nullptr, [&](uint16_t, uint8_t) {
      if (--count == 0) machine.stop({});
    });
    machine.run();
    ASSERT_EQ(count, 0) << streams.output << messages;
  }

  // The next selector and address, the memory in use on both sides of 1 MiB, and the host's files.
  std::array<size_t, 5> holdings() {
    dpmi::Host& host = system().dpmi;
    const Selector selector = *host.ldt.allocate({}, 1, dpmi::Origin::client);
    host.ldt.free(selector);
    const auto block = *host.memory.allocate({}, dpmi::LinearMemory::Kind::plain, 1);
    EXPECT_TRUE(host.memory.free(block.handle));
    const auto files = std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
    return {selector.value, block.address.value, host.memory.budget().committed(),
            system().dos.arena().largest(), static_cast<size_t>(files)};
  }
};

// The JIT of the other tests translates even code that runs once, until its cache is full.
INSTANTIATE_TEST_SUITE_P(Cores, LongRun,
                         testing::Values(config::Core::interpreter, config::Core::automatic));

TEST_P(LongRun, ThousandsOfLeakyClientsLeaveMemoryHandlesAndSelectorsFlat) {
  // One handle too many, and the children would fail.
  settings.memory.max_handles = 2;
  install("dpmi/child16.com");
  install("dpmi/child32.com");
  start("unruly/client16.com", {"r"});
  run_rounds(100);
  const auto held = holdings();
  const size_t heap = heap_bytes();
  const size_t resident = resident_bytes();
  run_rounds(client_starts / 2);
  EXPECT_EQ(holdings(), held);
  EXPECT_LT(heap_bytes(), heap + 64 * config::kib);
  EXPECT_LT(resident_bytes(), resident + config::mib);
}

TEST_P(LongRun, ALibraryThatOneApiLoadsAndTheOtherFreesIsNotKept) {
  install("unruly/hoard.exe");
  install("krnl16/counter.dll");
  ASSERT_TRUE(system().krnl16.start("C:\\HOARD.EXE", dos::Tail{"m"}));
  // A run with tasks cannot be resumed, so it is measured as it goes.
  std::vector<size_t> heap;
  heap.reserve(50);
  pc::Machine& machine = system().machine;
  machine.ports.attach(0xE9, 1, nullptr, [&](uint16_t, uint8_t) {
    heap.push_back(heap_bytes());
    if (heap.size() == 50) machine.stop({});
  });
  machine.run();
  ASSERT_EQ(heap.size(), 50) << messages;
  EXPECT_LT(heap.back(), heap[10] + 200 * config::kib);
}

}  // namespace
}  // namespace dosx::test
