#pragma once

#include <gtest/gtest.h>

#include "tests/support/process.h"

namespace dosx::test {

// A fixture for using dosx as a script or a Makefile would, from a folder of its own.
struct HostScript : testing::Test {
  TempFolder folder;
  std::vector<std::string> options{"--timeout", "300"};

  // Runs `script` in bash, where `dosx` is the program under test with `options`. Gives all that
  // it prints, less carriage returns, and then its status unless that is 0.
  std::string shell(const std::string& script) const;
};

}  // namespace dosx::test
