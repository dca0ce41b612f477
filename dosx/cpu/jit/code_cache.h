#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "dosx/cpu/block_cache.h"
#include "dosx/cpu/jit/frame.h"
#include "dosx/platform/code_memory.h"

namespace dosx::cpu::jit {

// The x87 instructions of a block that have run, but are not yet in Fpu::last.
struct UnrecordedX87 {
  std::optional<uint8_t> step;
  std::optional<Seg> data_segment;
};

// Where generated code hands some instructions of a block to the interpreter.
struct Site {
  Block* block = nullptr;
  uint32_t eip = 0;
  uint32_t resume = 0;  // The code to go on with, or 0 to return to the run loop.
  uint8_t first = 0;
  uint8_t count = 0;
  UnrecordedX87 x87;
  // If a memory check leads here, the map that it looked in.
  bool has_check = false;
  Space space = Space::linear;
  Access access = Access::read;
};

// The translation of a few blocks of one context. Code is named by its offset in the cache.
struct Unit {
  struct Entry {
    Block* block;
    uint32_t eip;
    uint32_t code;
    // A further translation of the block, which only the entry before it runs into.
    bool is_copy = false;
  };
  // A jump or call to a block outside the unit.
  struct Link {
    uint32_t eip;
    uint32_t operand;  // Its 32-bit distance.
    uint32_t stub;     // Where it leads while the block has no translation.
  };

  uint16_t context = 0;
  std::vector<Entry> entries;
  std::vector<Link> links;
};

// The executable memory, and the links between the units in it.
class CodeCache {
 public:
  static constexpr uint32_t capacity = 32 << 20;
  static constexpr uint32_t max_unit_size = 512 << 10;

  explicit CodeCache(Frame& frame) : frame_(frame), memory_(capacity) {}

  const uint8_t* at(uint32_t code) const { return memory_.data() + code; }
  // Where the next unit will lie.
  uint32_t end() const { return end_; }
  bool is_full() const { return end_ > capacity - max_unit_size; }
  std::vector<Site>& sites() { return sites_; }

  // Null if the block has no translation.
  const uint8_t* find(uint16_t context, uint32_t eip) {
    const uint16_t slot = low_word(eip + context);
    return frame_.target_keys[slot] == ~int64_t{eip} ? frame_.targets[slot] : search(context, eip);
  }
  // Code that outlives clear(). It must come first.
  void add_routines(std::span<const uint8_t> code);
  void add(Unit unit, std::span<const uint8_t> code);
  // Drops every unit that holds the block. Their code stays in place until clear().
  void drop_units_of(Block& block);
  void clear();
  // Must come between any change and running generated code.
  void commit() {
    if (!patches_.empty() && (must_unlink_ || ++entries_while_unlinked_ > link_patience)) write({});
  }

 private:
  // Patching an old unit costs about as much as this many trips through the run loop.
  static constexpr uint32_t link_patience = 500;

  struct Target {
    uint32_t code = 0;
    std::vector<std::pair<uint32_t, Unit::Link>> sources;  // With the number of their unit.
  };
  struct Patch {
    uint32_t operand;
    uint32_t destination;
  };

  static uint64_t key(uint16_t context, uint32_t eip) { return uint64_t{context} << 32 | eip; }
  const uint8_t* search(uint16_t context, uint32_t eip);
  void retarget(uint16_t context, uint32_t eip, uint32_t code);
  void drop(uint32_t number);
  void write(std::span<const uint8_t> code);

  Frame& frame_;
  platform::CodeMemory memory_;
  uint32_t routines_end_ = 0;
  uint32_t end_ = 0;
  std::vector<Unit> units_;  // A dropped one has no entries.
  std::vector<Site> sites_;
  std::unordered_map<uint64_t, Target> targets_;
  std::vector<Patch> patches_;
  bool must_unlink_ = false;
  uint32_t entries_while_unlinked_ = 0;
};

}  // namespace dosx::cpu::jit
