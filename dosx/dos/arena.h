#pragma once

#include "dosx/dos/chain_index.h"
#include "dosx/dos/error.h"
#include "dosx/dos/tables.h"
#include "dosx/memory/ref.h"

namespace dosx::dos {

// Conventional memory, as the chain of MCBs in guest memory describes it. Sizes are in paragraphs,
// and a block is known by the segment after its MCB.
class Arena {
 public:
  struct Failure {
    Error error;
    uint16_t largest = 0;  // The size that would have worked.
  };
  template <typename T>
  using Result = platform::Result<T, Failure>;

  Arena(memory::AddressSpace& memory, memory::Ref<ListOfLists> lists)
      : memory_(memory), lists_(lists) {}

  // Makes one free block of the segments from `first` up to `end`.
  void format(uint16_t first, uint16_t end);

  Result<uint16_t> allocate(uint16_t paragraphs, uint16_t owner);
  // As in DOS, a block that cannot grow enough is left as large as it can be.
  Result<void> resize(uint16_t block, uint16_t paragraphs);
  Result<void> free(uint16_t block);
  void free_all(uint16_t owner);
  // The size of the largest free block, or 0 if the chain is broken.
  uint16_t largest();

  memory::Ref<Mcb> mcb(uint16_t block) const { return {memory_, RealPtr::at(low_word(block - 1))}; }

  uint16_t first_block() const { return low_word(lists_.get(&ListOfLists::first_mcb) + 1U); }

  uint8_t strategy() const { return strategy_; }
  // False for a code that function 5801h does not know.
  bool set_strategy(uint16_t code);

 private:
  template <typename Visit>
  bool walk(Visit visit);
  template <typename Visit>
  bool walk_holes(Visit visit);
  const memory::Holes* indexed_holes();
  Result<uint16_t> choose(uint16_t paragraphs);
  bool absorb_free_neighbours(uint16_t block);
  uint16_t split(uint16_t block, uint16_t paragraphs);

  memory::AddressSpace& memory_;
  memory::Ref<ListOfLists> lists_;
  uint8_t strategy_ = 0;
  std::optional<ChainIndex> index_;  // Only while the chain is long.
};

}  // namespace dosx::dos
