#include "tests/shared_memory/fixture.h"
#include "tests/shared_memory/member.h"

namespace dosx::dpmi {
namespace {

class SharedProcesses : public Machines {
 protected:
  void await_arrivals(uint32_t count) const {
    poll_until([&] { return board.arrived == count; });
  }

  SharedBlock block = attach_board(a);
  Board& board = board_in(block);
};

TEST_F(SharedProcesses, TwoAddToOneCounterExactly) {
  Member first(name, "add");
  Member second(name, "add");
  EXPECT_TRUE(first.ends_well());
  EXPECT_TRUE(second.ends_well());
  EXPECT_EQ(board.total, 2 * additions_per_member);
}

TEST_F(SharedProcesses, OneThatNeverPausesDoesNotStarveAnother) {
  Member eager(name, "loop");
  for (int turn = 0; turn < 10; ++turn) {
    const uint32_t before = board.total;
    poll_until([&] { return board.total != before; });
    wait_for_exclusive(a, block.id);
    ASSERT_TRUE(a.release(block.id, exclusive));
  }
  board.stop = true;
  EXPECT_TRUE(eager.ends_well());
}

TEST_F(SharedProcesses, KillingTheHolderFreesTheWaiterAndTheHoldersBlocks) {
  Member holder(name, "hold");
  await_arrivals(1);
  const SharedRequestId request = *a.request(block.id, exclusive);
  EXPECT_EQ(outcome(a.try_serialize(request)), SharedError::held_exclusively);
  EXPECT_EQ(outcome(a.attach("large", test_limit / 2)), SharedError::over_limit);
  holder.kill();
  EXPECT_TRUE(a.try_serialize(request));
  const SharedBlock reborn = *a.attach("own", 1);
  EXPECT_EQ(reborn.length, 1U);
  EXPECT_EQ(reborn.bytes[0], 0);
}

TEST_F(SharedProcesses, ANewcomerInheritsNothingWithAVacatedSeat) {
  Member holder(name, "hold");
  await_arrivals(1);
  holder.kill();
  ASSERT_TRUE(b.attach("other", 0));
  EXPECT_TRUE(a.try_serialize(block.id, exclusive));
}

// The member does little but change the table, so that is where most of these kills find it.
TEST_F(SharedProcesses, AKillInTheMiddleOfAnUpdateLeavesNothingHeld) {
  for (int round = 0; round < 8; ++round) {
    const uint32_t before = board.total;
    Member member(name, "churn");
    poll_until([&] { return board.total > before + 3; });
    member.kill();
    const auto rest = a.attach("rest", test_limit - 4096);
    ASSERT_TRUE(rest);
    EXPECT_EQ(rest->bytes[0], 0);
    ASSERT_TRUE(a.try_serialize(rest->id, exclusive) && a.detach(rest->id));
    ASSERT_TRUE(a.try_serialize(block.id, exclusive) && a.release(block.id, exclusive));
  }
}

}  // namespace
}  // namespace dosx::dpmi
