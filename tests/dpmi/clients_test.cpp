// Self-checking clients, each as a 16-bit and as a 32-bit one, on each core.

#include <fmt/core.h>

#include "tests/support/rig.h"

namespace dosx::dpmi {
namespace {

using Variant = std::tuple<config::Core, int>;

struct EachWidth : testing::TestWithParam<Variant>, test::Rig {
  EachWidth() : Rig(std::get<0>(GetParam())) {}

  static std::string guest(std::string_view name, int width = std::get<1>(GetParam())) {
    return fmt::format("dpmi/{}{}.com", name, width);
  }
  void install_both(std::string_view name) {
    install(guest(name, 16));
    install(guest(name, 32));
  }
};

INSTANTIATE_TEST_SUITE_P(Each, EachWidth,
                         testing::Combine(testing::Values(config::Core::interpreter,
                                                          config::Core::jit),
                                          testing::Values(16, 32)));

TEST_P(EachWidth, DescriptorsFollowTheRulesOfTheirOrigin) { EXPECT_TRUE(passes(guest("descr"))); }
TEST_P(EachWidth, DosBlocksComeAndGoWithTheirSelectors) { EXPECT_TRUE(passes(guest("dosmem"))); }
TEST_P(EachWidth, BlocksResizeLockAndMap) { EXPECT_TRUE(passes(guest("linear"))); }
TEST_P(EachWidth, PagesAreUncommittedProtectedAndAliased) { EXPECT_TRUE(passes(guest("pages"))); }
TEST_P(EachWidth, InterruptsReachHandlersFromBothModes) { EXPECT_TRUE(passes(guest("vector"))); }
TEST_P(EachWidth, ExceptionHandlersEditTheirFramesAndResume) {
  EXPECT_TRUE(passes(guest("except")));
}
TEST_P(EachWidth, CrossingsNestAndMayBeAbandoned) { EXPECT_TRUE(passes(guest("cross"))); }
TEST_P(EachWidth, WatchpointsFireAndTheFpuCanBeEmulated) { EXPECT_TRUE(passes(guest("debug"))); }
TEST_P(EachWidth, SharedBlocksAreCountedAndSerialized) { EXPECT_TRUE(passes(guest("shared"))); }

TEST_P(EachWidth, TheHabitsOfExtendersAreMet) {
  EXPECT_EQ(run(guest("habits")), 42) << streams.output;
}

TEST_P(EachWidth, DosAndBiosCallsAreTranslated) {
  streams.input = "input";
  EXPECT_TRUE(passes(guest("xlate")));
  EXPECT_EQ(streams.output, "hello");
}

TEST_P(EachWidth, ChildrenOfEitherWidthLeaveNothingBehind) {
  install_both("child");
  EXPECT_TRUE(passes(guest("parent")));
  EXPECT_NE(messages.find("\"CHILD32\" crashed: general protection fault"), std::string::npos)
      << messages;
}

TEST_P(EachWidth, ResidentClientsServeLaterOnes) {
  for (const std::string_view name : {"provid", "served", "tsr"}) install_both(name);
  EXPECT_TRUE(passes(guest("resid")));
}

TEST_P(EachWidth, ClientsOfDifferentSessionsAreResumedInAnyOrder) {
  EXPECT_TRUE(passes(guest("switch")));
}

using WindowsLikeKernel = test::OnEachCore;
DOSX_ON_EACH_CORE(WindowsLikeKernel);

TEST_P(WindowsLikeKernel, EditsTheLdtAndLoadsSegmentsOnDemand) {
  EXPECT_TRUE(passes("dpmi/kernel.com"));
}

}  // namespace
}  // namespace dosx::dpmi
