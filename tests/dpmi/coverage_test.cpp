#include <fmt/core.h>
#include <gtest/gtest.h>

#include <sstream>

#include "dosx/dpmi/int31.h"
#include "tests/support/files.h"

namespace dosx::dpmi {
namespace {

TEST(Coverage, TheManualListsExactlyTheFunctionsOfTheDispatcher) {
  std::string served;
  for (uint32_t number = 0; number <= 0xFFFF; ++number) {
    if (const Function* function = find_function(low_word(number))) {
      served += fmt::format("| {:04X}h | {} |\n", number, function->name);
    }
  }
  std::string documented;
  std::istringstream manual(test::read_file(test::source_path("docs/dpmi.md")));
  for (std::string line; std::getline(manual, line);) {
    if (line.size() > 9 && line.starts_with("| 0") && line.substr(6, 3) == "h |") {
      documented += line.substr(0, line.find('|', 9) + 1) + '\n';
    }
  }
  EXPECT_EQ(documented, served);
}

}  // namespace
}  // namespace dosx::dpmi
