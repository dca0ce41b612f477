#pragma once

#include <array>
#include <functional>
#include <memory>
#include <unordered_map>
#include <vector>

#include "dosx/cpu/instruction.h"
#include "dosx/memory/address_space.h"

namespace dosx::cpu {

// Decoded instructions, of which only the last may branch.
struct Block {
  Linear start;
  uint32_t size = 0;
  bool big = false;
  std::vector<Instruction> instructions;

  // The rest belongs to the JIT.
  uint32_t runs = 0;
  uint32_t flat_misses = 0;
  std::vector<uint32_t> units;  // Those that hold a translation of it.
};

// Blocks by linear address, for as long as their bytes stay the same.
class BlockCache {
 public:
  // `on_retire` is told of each block that goes away while it has units.
  BlockCache(memory::AddressSpace& memory, std::function<void(Block&)> on_retire)
      : memory_(memory), on_retire_(std::move(on_retire)) {}

  // Null where not even one instruction can be cached. A block stays readable until the next call.
  Block* find(Linear start, bool big) {
    Block* block = recent_[slot(start)];
    return block != nullptr && block->start == start && block->big == big ? block
                                                                          : search(start, big);
  }
  // Null unless the block is already decoded.
  Block* peek(Linear start, bool big) const;
  void forget(Linear start, uint32_t size);

 private:
  static constexpr uint32_t recent_count = 4096;
  static uint32_t slot(Linear start) { return (start.value ^ start.value >> 12) % recent_count; }
  static uint64_t key(Linear start, bool big) { return uint64_t{start.value} * 2 + (big ? 1 : 0); }

  Block* search(Linear start, bool big);
  std::unique_ptr<Block> build(Linear start, bool big);
  void retire(Block& block);

  memory::AddressSpace& memory_;
  std::function<void(Block&)> on_retire_;
  std::array<Block*, recent_count> recent_{};
  std::unordered_map<uint64_t, std::unique_ptr<Block>> blocks_;
  std::unordered_map<uint32_t, std::vector<Block*>> pages_;
  std::vector<std::unique_ptr<Block>> retired_;
  std::vector<Instruction> decoded_;  // Scratch, so that a block is allocated once.
  size_t instruction_count_ = 0;
};

}  // namespace dosx::cpu
