#include <gtest/gtest.h>

#include <thread>

#include "tests/support/process.h"

namespace dosx::test {
namespace {

struct SharedBlocks : testing::Test {
  SharedBlocks() { write_file(folder / "sharer.com", read_file(guest_path("dpmi/sharer.com"))); }

  // The folder's name makes the group this test's own.
  Process start(const std::string& role) const {
    return {dosx_command({"--timeout", "120", "--set",
                          "shared_memory.group=" + folder.path().filename().string(), "sharer.com",
                          role}),
            folder.path()};
  }

  static bool comes_to_print(const Process& process, std::string_view text) {
    for (int tries = 0; tries < 6000 && process.output_so_far().empty(); ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return process.output_so_far() == text;
  }

  TempFolder folder;
};

TEST_F(SharedBlocks, TwoProcessesCountToExactlyFortyThousand) {
  Process first = start("c");
  Process second = start("c");
  for (Process* process : {&first, &second}) {
    const Finished finished = process->wait();
    EXPECT_EQ(finished.status, 0) << finished.output << finished.error;
  }
}

TEST_F(SharedBlocks, AWaiterTakesInterruptsAndIsFreedWhenTheHolderIsKilled) {
  Process holder = start("h");
  ASSERT_TRUE(comes_to_print(holder, "held")) << holder.output_so_far();
  Process waiter = start("w");
  ASSERT_TRUE(comes_to_print(waiter, "waiting")) << waiter.output_so_far();
  holder.kill();
  EXPECT_EQ(waiter.wait().status, 0);
}

}  // namespace
}  // namespace dosx::test
