#pragma once

#include "dosx/dos/tables.h"
#include "dosx/memory/address_space.h"
#include "dosx/memory/holes.h"

namespace dosx::dos {

// What a chain of MCBs held when it was last read, so that a long one need not be walked. Programs
// edit the chain themselves, so every MCB is watched, and one that changes must be read again.
class ChainIndex {
 public:
  ChainIndex(memory::AddressSpace& memory, uint16_t first_block);
  ~ChainIndex();
  ChainIndex(const ChainIndex&) = delete;
  ChainIndex& operator=(const ChainIndex&) = delete;

  // The next block to read, if any. A free one has to absorb its free neighbours first.
  std::optional<uint16_t> next_stale() const;
  // What has been read there. False if its changes could not be seen.
  bool record(uint16_t block, const Mcb& header);

  uint16_t first_block() const { return *blocks_.begin(); }
  size_t block_count() const { return blocks_.size(); }
  // In paragraphs, and exact once nothing is stale.
  const memory::Holes& holes() const { return holes_; }

 private:
  memory::AddressSpace& memory_;
  std::set<uint16_t> blocks_;
  std::set<uint16_t> stale_;
  memory::Holes holes_;
};

}  // namespace dosx::dos
