#include "dosx/dpmi/shared/locks.h"
#include "tests/shared_memory/fixture.h"

namespace dosx::dpmi {
namespace {

class SharedSerialization : public Machines {
 protected:
  // Has `a` take the block anew while `b` waits, and leaves it free.
  SharedRequestId overtaken_request() {
    EXPECT_TRUE(a.try_serialize(x, exclusive));
    const SharedRequestId request = *b.request(x, exclusive);
    EXPECT_TRUE(a.release(x, exclusive));
    EXPECT_TRUE(a.try_serialize(*a.request(x, exclusive)));
    EXPECT_EQ(outcome(b.try_serialize(request)), SharedError::held_exclusively);
    EXPECT_TRUE(a.release(x, exclusive));
    return request;
  }

  SharedBlockId x = semaphore("x");
};

TEST_F(SharedSerialization, ExclusiveBlocksEveryOtherRequest) {
  ASSERT_TRUE(a.try_serialize(x, exclusive));
  EXPECT_EQ(outcome(b.try_serialize(x, exclusive)), SharedError::held_exclusively);
  EXPECT_EQ(outcome(b.try_serialize(x, shared)), SharedError::held_exclusively);
  EXPECT_TRUE(b.try_serialize(semaphore("y"), exclusive));
}

TEST_F(SharedSerialization, SharedBlocksOnlyExclusiveRequests) {
  ASSERT_TRUE(a.try_serialize(x, shared) && b.try_serialize(x, shared));
  EXPECT_EQ(outcome(c.try_serialize(x, exclusive)), SharedError::held_shared);
  EXPECT_EQ(outcome(a.try_serialize(x, exclusive)), SharedError::held_shared);
  ASSERT_TRUE(b.release(x, shared));
  EXPECT_TRUE(a.try_serialize(x, exclusive));
}

TEST_F(SharedSerialization, TheKindsNestAndAreCountedApart) {
  ASSERT_TRUE(a.try_serialize(x, exclusive) && a.try_serialize(x, exclusive));
  EXPECT_EQ(outcome(a.release(x, shared)), SharedError::not_held);
  ASSERT_TRUE(a.try_serialize(x, shared) && a.release(x, exclusive));
  EXPECT_EQ(outcome(b.try_serialize(x, shared)), SharedError::held_exclusively);
  ASSERT_TRUE(a.release(x, exclusive));
  EXPECT_EQ(outcome(b.try_serialize(x, exclusive)), SharedError::held_shared);
  EXPECT_EQ(outcome(b.release(x, shared)), SharedError::not_held);
  ASSERT_TRUE(a.release(x, shared));
  EXPECT_TRUE(b.try_serialize(x, exclusive));
}

TEST_F(SharedSerialization, CountsOverflowWithAnError) {
  for (uint32_t i = 0; i < SharedGroup::deepest_nesting; ++i) {
    ASSERT_TRUE(a.try_serialize(x, shared));
  }
  EXPECT_EQ(outcome(a.try_serialize(x, shared)), SharedError::count_overflow);
  for (int i = 0; i < 1000; ++i) std::ignore = b.request(x, exclusive);
  EXPECT_EQ(outcome(b.request(x, exclusive)), SharedError::count_overflow);
}

TEST_F(SharedSerialization, OnlyTheMachinesLastDetachReleases) {
  ASSERT_TRUE(a.attach("x", 0) && a.try_serialize(x, exclusive) && a.detach(x));
  EXPECT_FALSE(b.try_serialize(x, shared));
  ASSERT_TRUE(a.detach(x));
  EXPECT_TRUE(b.try_serialize(x, shared));
  EXPECT_EQ(outcome(a.try_serialize(x, shared)), SharedError::unknown_block);
  EXPECT_EQ(outcome(a.request(x, shared)), SharedError::unknown_block);
  EXPECT_EQ(outcome(a.release(x, shared)), SharedError::unknown_block);
  EXPECT_EQ(outcome(a.cancel(x, shared)), SharedError::unknown_block);
}

TEST_F(SharedSerialization, AWaitEndsWhenTheHolderLeaves) {
  auto holder = std::make_unique<SharedGroup>(name, test_limit);
  ASSERT_TRUE(holder->attach("x", 0) && holder->try_serialize(x, exclusive));
  const SharedRequestId request = *b.request(x, shared);
  EXPECT_EQ(outcome(b.try_serialize(request)), SharedError::held_exclusively);
  holder.reset();
  EXPECT_TRUE(b.try_serialize(request));
  EXPECT_EQ(outcome(b.cancel(x, shared)), SharedError::not_held);
}

TEST_F(SharedSerialization, CancellingEndsTheNewestRequestOfItsKind) {
  ASSERT_TRUE(a.try_serialize(x, exclusive));
  const SharedRequestId outer = *b.request(x, exclusive);
  const SharedRequestId inner = *b.request(x, exclusive);
  EXPECT_EQ(outcome(b.cancel(x, shared)), SharedError::not_held);
  ASSERT_TRUE(b.cancel(x, exclusive) && a.release(x, exclusive));
  EXPECT_EQ(outcome(b.try_serialize(inner)), SharedError::cancelled);
  EXPECT_TRUE(b.try_serialize(outer));
}

TEST_F(SharedSerialization, DetachingCancelsTheWait) {
  const SharedRequestId request = *b.request(x, exclusive);
  ASSERT_TRUE(b.detach(x));
  EXPECT_EQ(outcome(b.try_serialize(request)), SharedError::cancelled);
}

TEST_F(SharedSerialization, TheRequestThatClosesACycleFails) {
  const SharedBlockId y = semaphore("y");
  const SharedBlockId z = semaphore("z");
  ASSERT_TRUE(a.try_serialize(x, exclusive) && b.try_serialize(y, exclusive) &&
              c.try_serialize(z, shared));
  const SharedRequestId second = *b.request(z, exclusive);
  EXPECT_EQ(outcome(a.try_serialize(*a.request(y, shared))), SharedError::held_exclusively);
  EXPECT_EQ(outcome(b.try_serialize(second)), SharedError::held_shared);
  EXPECT_EQ(outcome(c.try_serialize(*c.request(x, exclusive))), SharedError::deadlock);
  EXPECT_EQ(outcome(b.try_serialize(second)), SharedError::held_shared);
  ASSERT_TRUE(c.release(z, shared));
  EXPECT_TRUE(b.try_serialize(second));
}

TEST_F(SharedSerialization, TwoUpgradesDeadlockUnlessOneIsAbandoned) {
  ASSERT_TRUE(a.try_serialize(x, shared) && b.try_serialize(x, shared));
  const SharedRequestId first = *a.request(x, exclusive);
  EXPECT_EQ(outcome(a.try_serialize(first)), SharedError::held_shared);
  EXPECT_EQ(outcome(b.try_serialize(*b.request(x, exclusive))), SharedError::deadlock);
  a.abandon(first);
  EXPECT_EQ(outcome(b.try_serialize(*b.request(x, exclusive))), SharedError::held_shared);
}

TEST_F(SharedSerialization, AnOvertakenWaiterGoesNext) {
  const SharedRequestId overtaken = overtaken_request();
  const SharedRequestId eager = *a.request(x, exclusive);
  EXPECT_EQ(outcome(a.try_serialize(eager)), SharedError::held_exclusively);
  ASSERT_TRUE(b.try_serialize(overtaken) && b.release(x, exclusive));
  EXPECT_TRUE(a.try_serialize(eager));
}

TEST_F(SharedSerialization, AWaiterThatStopsPollingLosesItsTurn) {
  overtaken_request();
  const SharedRequestId request = *a.request(x, exclusive);
  for (uint32_t i = 0; i < SharedLocks::patience_in_polls; ++i) {
    ASSERT_FALSE(a.try_serialize(request));
  }
  ASSERT_TRUE(a.try_serialize(request) && a.release(x, exclusive));
  EXPECT_TRUE(a.try_serialize(*a.request(x, exclusive)));
}

TEST_F(SharedSerialization, ARequestThatDoesNotWaitFailsOnlyIfTheBlockIsHeld) {
  overtaken_request();
  EXPECT_TRUE(c.try_serialize(x, exclusive));
}

}  // namespace
}  // namespace dosx::dpmi
