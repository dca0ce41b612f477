// The second process of the tests: group_member GROUP ROLE.
#include <cstdio>

#include "tests/shared_memory/board.h"

namespace dosx::dpmi {
namespace {

// Bounds a member whose test has gone away.
constexpr uint32_t most_rounds = 20'000'000;

void require(bool succeeded) {
  if (!succeeded) throw std::runtime_error("a call failed");
}

// The addition is not atomic, and dawdles, so that only the serialization keeps it exact.
void add_one(SharedGroup& group, const SharedBlock& block) {
  wait_for_exclusive(group, block.id);
  Board& board = board_in(block);
  const uint32_t before = board.total;
  for (int i = 0; i < 50; ++i) ++board.rounds;
  board.total = before + 1;
  require(bool{group.release(block.id, Serialization::exclusive)});
}

void churn(SharedGroup& group, const SharedBlock& board, uint32_t round) {
  const auto block = group.attach(std::to_string(round % 7), test_limit / 2);
  require(block && group.try_serialize(block->id, Serialization::shared));
  block->bytes[0] = 1;
  add_one(group, board);
  require(bool{group.detach(block->id)});
}

void play(const std::string& name, std::string_view role) {
  SharedGroup group(name, test_limit);
  const SharedBlock block = attach_board(group);
  Board& board = board_in(block);
  if (role == "hold") {
    wait_for_exclusive(group, block.id);
    const auto own = group.attach("own", test_limit / 2);
    require(bool{own});
    own->bytes[0] = 1;
  }
  ++board.arrived;
  if (role == "hold") {
    poll_until([&] { return board.stop.load(); });
  } else if (role == "add") {
    poll_until([&] { return board.arrived == 2; });
    for (uint32_t i = 0; i < additions_per_member; ++i) add_one(group, block);
  } else {
    for (uint32_t round = 0; !board.stop; ++round) {
      require(round < most_rounds);
      role == "churn" ? churn(group, block, round) : add_one(group, block);
    }
  }
}

}  // namespace
}  // namespace dosx::dpmi

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  dosx::dpmi::play(argv[1], argv[2]);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "group_member: %s\n", error.what());
  return 1;
}
