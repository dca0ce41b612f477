// Guests that loop the host's chains, nest without end or ask for more and more.

#include <fmt/core.h>

#include "tests/support/rig.h"

namespace dosx::test {
namespace {

using namespace std::chrono_literals;

struct Unruly : testing::Test, Rig {
  int act(const std::string& letter) { return run("unruly/real.com", {letter}); }
  int run_batch(std::string_view text) {
    write_file(folder / "P.BAT", "@echo off\n" + std::string(text));
    EXPECT_TRUE(system().dos.start("P.BAT", {}));
    const pc::Outcome outcome = system().machine.run(clock.now() + 1min);
    EXPECT_EQ(outcome.kind, pc::Outcome::Kind::exited) << outcome.report;
    return outcome.exit_code;
  }
};

TEST_F(Unruly, ALoopedFileTableHasNoRoom) { EXPECT_EQ(act("f"), 4); }
TEST_F(Unruly, ALoopedMemoryChainIsReportedAsBroken) { EXPECT_EQ(act("m"), 7); }
TEST_F(Unruly, EndlessExecRunsOutOfMemoryAndUnwinds) { EXPECT_EQ(act("r"), 8); }

TEST_F(Unruly, EndlessShellsAreStopped) {
  run_batch("command /c p.bat\nif errorlevel 255 echo stopped>>log\nexit 0\n");
  EXPECT_EQ(read_file(folder / "log"), "stopped\r\n");
}

TEST_F(Unruly, NestedBatchFilesShareOneSupplyOfMemoryAndGiveItBack) {
  // Each level is charged 4 MB for its parameters, so the supply ends before the depth does.
  const std::string nesting = "call p " + std::string(60'000, ',');
  EXPECT_EQ(run_batch(nesting), 1);
  EXPECT_EQ(streams.error, "Not enough memory\r\n");
  EXPECT_EQ(run_batch("rem" + std::string(60'000, ',') + "\necho " + std::string(60'000, 'x')), 0);
}

TEST_F(Unruly, NestedPipesShareThatSupply) {
  install("unruly/real.com");
  write_file(folder / "Q.BAT", "@real p|call r\n");
  write_file(folder / "R.BAT", "@real p|echo third\n");
  run_batch("real p|call q\n");
  EXPECT_EQ(streams.error, "Pipe is full, so this was not run - echo third\r\n");
}

TEST_F(Unruly, AnOverlongLineIsRefusedAndTheNextRuns) {
  run_batch("echo " + std::string(0x10000, 'x') + "\necho next");
  EXPECT_EQ(streams.error, "Line too long\r\n");
  EXPECT_EQ(streams.output, "next\r\n");
}

struct Hoarder : testing::TestWithParam<std::string>, Rig {};
INSTANTIATE_TEST_SUITE_P(SegmentsAndAliases, Hoarder, testing::Values("s", "a"));

TEST_P(Hoarder, IsRefusedThoughItFreesEachSelectorThroughDpmi) {
  install("unruly/hoard.exe");
  ASSERT_TRUE(system().krnl16.start("C:\\HOARD.EXE", dos::Tail{GetParam()}));
  EXPECT_EQ(system().machine.run().exit_code, 8) << messages;
}

struct UnrulyClient : testing::TestWithParam<std::tuple<config::Core, int>>, Rig {
  UnrulyClient() : Rig(std::get<0>(GetParam())) {}

  static std::string guest() { return fmt::format("unruly/client{}.com", std::get<1>(GetParam())); }
  void expect_message(std::string_view part) const {
    EXPECT_NE(messages.find(part), std::string::npos) << messages << streams.output;
  }
  void expect_host_is_whole() {
    EXPECT_EQ(system().dpmi.clients.primary(), nullptr);
    EXPECT_EQ(run("dpmi/child16.com"), 7) << messages;
  }
};

INSTANTIATE_TEST_SUITE_P(Each, UnrulyClient,
                         testing::Combine(testing::Values(config::Core::interpreter,
                                                          config::Core::jit),
                                          testing::Values(16, 32)));

TEST_P(UnrulyClient, EndlessCallbacksCrashOnlyTheClient) {
  EXPECT_EQ(run(guest(), {"c"}), 255);
  expect_message("nested too deeply");
  expect_host_is_whole();
}

TEST_P(UnrulyClient, EndlessExceptionsEndTheRun) {
  EXPECT_EQ(run(guest(), {"e"}), 255);
  expect_message("the locked stack is full");
}

TEST_P(UnrulyClient, EndlessClientsAreRefusedAndUnwind) {
  EXPECT_EQ(run(guest(), {"n"}), 1);
  expect_message("more than 26 DPMI programs are nested");
  expect_host_is_whole();
}

TEST_P(UnrulyClient, AnLdtFullOfRubbishCrashesOnlyTheGuest) {
  EXPECT_EQ(run(guest(), {"l"}), 255);
  EXPECT_EQ(streams.output, "");
  expect_message("general protection fault");
}

TEST_P(UnrulyClient, AFaultThatIsNeverMendedMeetsTheTimeLimit) {
  start(guest(), {"s"});
  EXPECT_EQ(system().machine.run(clock.now() + 2ms).kind, pc::Outcome::Kind::timed_out);
}

}  // namespace
}  // namespace dosx::test
