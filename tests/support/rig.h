#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "dosx/app/system.h"
#include "tests/support/fake_clock.h"
#include "tests/support/files.h"

namespace dosx::test {

// A whole machine in memory, with a fake clock and a folder of its own as C:. Link dosx_app.
class Rig {
 public:
  explicit Rig(config::Core core = config::Core::interpreter);

  TempFolder folder;
  config::Settings settings;  // To be changed before the first use of system().
  FakeClock clock;
  platform::MemoryStreams streams;
  std::string messages;  // What dosx would have said on stderr.
  pc::Log log;

  app::System& system();
  // Copies a guest such as "dpmi/exec.com" to the root of C:.
  void install(std::string_view guest);
  // Installs a guest and readies the machine to run it.
  void start(std::string_view guest, const std::vector<std::string>& arguments = {});
  // Starts a guest and runs it for at most a minute of the fake clock. Returns dosx's exit status.
  int run(std::string_view guest, const std::vector<std::string>& arguments = {});
  // Whether a self-checking guest exits with 0. If not, says what it and dosx printed.
  testing::AssertionResult passes(std::string_view guest,
                                  const std::vector<std::string>& arguments = {});

 private:
  std::unique_ptr<app::System> system_;
};

// A fixture whose tests run once on each CPU core.
struct OnEachCore : testing::TestWithParam<config::Core>, Rig {
  OnEachCore() : Rig(GetParam()) {}
};

std::string core_name(const testing::TestParamInfo<config::Core>& info);

}  // namespace dosx::test

#define DOSX_ON_EACH_CORE(suite)                                                               \
  INSTANTIATE_TEST_SUITE_P(                                                                    \
      Cores, suite, testing::Values(dosx::config::Core::interpreter, dosx::config::Core::jit), \
      dosx::test::core_name)
