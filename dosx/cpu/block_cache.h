#pragma once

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
  std::unique_ptr<Block> next;  // In its bucket.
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

  ~BlockCache();

  // Null where not even one instruction can be cached. A block stays readable until the next call.
  Block* find(Linear start, bool big) {
    Block* block = peek(start, big);
    return block != nullptr ? block : add(start, big);
  }
  // Null unless the block is already decoded.
  Block* peek(Linear start, bool big) const {
    Block* block = buckets_[bucket(start)].get();
    while (block != nullptr && (block->start != start || block->big != big))
      block = block->next.get();
    return block;
  }
  void forget(Linear start, uint32_t size);

 private:
  using Buckets = std::vector<std::unique_ptr<Block>>;

  size_t bucket(Linear start) const {
    return (start.value ^ start.value >> 13) & (buckets_.size() - 1);
  }
  Block* add(Linear start, bool big);
  void insert(std::unique_ptr<Block> block);
  void grow();
  void clear();
  std::unique_ptr<Block> build(Linear start, bool big);
  void retire(Block& block);

  memory::AddressSpace& memory_;
  std::function<void(Block&)> on_retire_;
  Buckets buckets_ = Buckets(1024);
  std::unordered_map<uint32_t, std::vector<Block*>> pages_;
  std::vector<std::unique_ptr<Block>> retired_;
  std::vector<Instruction> decoded_;  // Scratch, so that a block is allocated once.
  size_t block_count_ = 0;
  size_t instruction_count_ = 0;
};

}  // namespace dosx::cpu
