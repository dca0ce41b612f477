#pragma once

#include <gtest/gtest.h>

#include <optional>
#include <random>

#include "tests/shared_memory/board.h"

namespace dosx::dpmi {

inline constexpr auto exclusive = Serialization::exclusive;
inline constexpr auto shared = Serialization::shared;
inline constexpr std::optional<SharedError> success;

template <typename T>
std::optional<SharedError> outcome(const SharedResult<T>& result) {
  return result ? success : result.error();
}

// Three machines of a group that no other run uses.
class Machines : public testing::Test {
 protected:
  // Attaches all three to a block of no length.
  SharedBlockId semaphore(std::string_view block_name) {
    const SharedBlockId id = a.attach(block_name, 0)->id;
    EXPECT_EQ(b.attach(block_name, 0)->id, id);
    EXPECT_EQ(c.attach(block_name, 0)->id, id);
    return id;
  }

  std::string name = "test-" + std::to_string(std::random_device()()) + "-" +
                     std::to_string(std::random_device()());
  SharedGroup a{name, test_limit};
  SharedGroup b{name, test_limit};
  SharedGroup c{name, test_limit};
};

}  // namespace dosx::dpmi
