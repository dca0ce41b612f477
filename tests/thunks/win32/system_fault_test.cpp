#include <gtest/gtest.h>

#include <cstring>

#include "dosx/platform/process.h"

namespace dosx::test {
namespace {

void make_the_c_library_fault() {
  platform::exit_on_system_fault(99);
  const char* volatile nowhere = nullptr;
  std::exit(static_cast<int>(std::strlen(nowhere + 1)));
}

TEST(SystemFault, EndsTheProcessWithOneLineAndTheStatus) {
  EXPECT_EXIT(make_the_c_library_fault(), testing::ExitedWithCode(99),
              "dosx: the program made the host's \\w+.dll fail, with exception C0000005h");
}

}  // namespace
}  // namespace dosx::test
