// Not for the Windows target, since Wine takes minutes to look at this many files.

#include <fmt/core.h>

#include "tests/support/rig.h"

namespace dosx::test {
namespace {

struct ManyFiles : testing::Test, Rig {};

TEST_F(ManyFiles, WildcardsThatStandForTooManyAreRefused) {
  for (int i = 0; i < 501; ++i) write_file(folder / fmt::format("{}.x", i), "");
  std::string patterns;
  for (int i = 0; i < 500; ++i) patterns += " *.x";
  write_file(folder / "P.BAT", "@for %%f in (" + patterns + ") do echo %%f\n@echo next");
  ASSERT_TRUE(system().dos.start("P.BAT", {}));
  EXPECT_EQ(system().machine.run().kind, pc::Outcome::Kind::exited);
  EXPECT_EQ(streams.error, "Too many files\r\n");
  EXPECT_EQ(streams.output, "next\r\n");
}

}  // namespace
}  // namespace dosx::test
