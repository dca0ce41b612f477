#include <gtest/gtest.h>

#include "tests/fuzz/target.h"

namespace dosx::fuzz {
namespace {

using FuzzTarget = testing::TestWithParam<Target>;

TEST_P(FuzzTarget, AcceptsMostOfItsSeedsAndFindsNothingInThem) {
  Sandbox sandbox;
  const Seeds seeds = GetParam().seeds();
  // Each takes a whole machine, so of many only a sample is tried.
  const size_t stride = seeds.size() / 40 + 1;
  int balance = 0;
  for (size_t i = 0; i < seeds.size(); i += stride) {
    balance += try_input(GetParam(), sandbox, seeds[i]) ? 1 : -1;
  }
  EXPECT_GT(balance, 0);
}

INSTANTIATE_TEST_SUITE_P(Each, FuzzTarget, testing::ValuesIn(all_targets()),
                         [](const auto& each) { return std::string(each.param.name); });

TEST(FuzzSandbox, NoticesTheOutsideBeingReadAndTheReadOnlyDriveChanging) {
  const Sandbox sandbox;
  sandbox.furnish_drive();
  test::read_file(sandbox.read_only_drive() / "kept.txt");
  EXPECT_FALSE(sandbox.was_breached());
  test::read_file(sandbox.drive() / "sub/leak.txt");
  EXPECT_TRUE(sandbox.was_breached());
  test::write_file(sandbox.read_only_drive() / "kept.txt", "changed");
  EXPECT_TRUE(sandbox.was_breached());
}

}  // namespace
}  // namespace dosx::fuzz
