#pragma once

#include <atomic>
#include <chrono>
#include <stdexcept>
#include <thread>

#include "dosx/dpmi/shared/group.h"

// What the tests and their second processes both use.
namespace dosx::dpmi {

inline constexpr uint32_t test_limit = 1 << 20;
inline constexpr uint32_t additions_per_member = 20000;

// The block through which the processes talk.
struct Board {
  std::atomic<uint32_t> arrived;
  std::atomic<uint32_t> rounds;
  std::atomic<uint32_t> total;
  std::atomic<bool> stop;
};

inline Board& board_in(const SharedBlock& block) { return *reinterpret_cast<Board*>(block.bytes); }

inline SharedBlock attach_board(SharedGroup& group) {
  const auto block = group.attach("board", sizeof(Board));
  if (!block) throw std::runtime_error(group.problem());
  return *block;
}

// The deadline only keeps a failure from hanging the run, or leaving a process behind.
template <typename Condition>
void poll_until(Condition condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) throw std::runtime_error("waited in vain");
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

inline void wait_for_exclusive(SharedGroup& group, SharedBlockId block) {
  const SharedRequestId request = *group.request(block, Serialization::exclusive);
  poll_until([&] {
    const auto result = group.try_serialize(request);
    if (!result && !is_contended(result.error())) throw std::runtime_error("the wait failed");
    return static_cast<bool>(result);
  });
}

}  // namespace dosx::dpmi
