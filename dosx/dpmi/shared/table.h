#pragma once

#include <array>
#include <atomic>
#include <cstdint>

#include "dosx/memory/address.h"
#include "dosx/memory/layout.h"

namespace dosx::dpmi {

// One bit for each seat, that is, for each machine in the group.
using Seats = uint64_t;

// The start of a group's region; the blocks' pages follow. All zeros is an empty table.
//
// A machine may be killed between any two instructions, so each change takes effect in one atomic
// write, and all that a machine holds is bits under its seat's number, which any other can clear.
// Another process can write anything here, so whatever locates memory is copied and then checked.
struct SharedTable {
  static constexpr uint64_t this_format = 0x3130'6D68'7378'6F64;
  static constexpr unsigned seat_count = 63;
  static constexpr Seats all_seats = (Seats{1} << seat_count) - 1;
  // In Block::holders. It means nothing when no seat's bit is set.
  static constexpr uint64_t exclusively = ~all_seats;
  static constexpr uint32_t block_count = 1024;
  static constexpr uint32_t page_count =
      memory::layout::xms.page() - memory::layout::shared_blocks.page();

  // Written under the region's mutex, before the block has a user.
  struct Label {
    std::array<char, 127> name;
    uint8_t name_size;
    uint32_t length;
    uint32_t first_page;
  };

  struct Block {
    std::atomic<Seats> users;  // The block exists while it has any.
    std::atomic<uint64_t> holders;
    std::atomic<Seats> next;  // The waiter that the others let go first, if any.
    std::atomic<uint64_t> grants;
    Label label;
  };

  // What a machine waits for, published so that the others can see a deadlock.
  struct Wait {
    uint32_t serial;  // Tells one wait from the next.
    uint16_t block;
    uint8_t active;
    uint8_t exclusive;

    bool operator==(const Wait&) const = default;
  };

  std::atomic<uint64_t> format;
  std::atomic<Seats> members;
  std::array<std::atomic<Wait>, seat_count> waits;
  std::array<Block, block_count> blocks;
};

static_assert(sizeof(SharedTable) == 16 + 63 * 8 + 1024 * 168, "a new layout needs a new format");
static_assert(std::atomic<SharedTable::Wait>::is_always_lock_free);

constexpr Seats seat_bit(unsigned seat) { return Seats{1} << seat; }

constexpr uint32_t shared_pages_for(uint64_t bytes) {
  return static_cast<uint32_t>((bytes + page_size - 1) / page_size);
}

// Where a page of the blocks lies in the region.
constexpr size_t shared_page_offset(uint32_t page) {
  return (size_t{shared_pages_for(sizeof(SharedTable))} + page) * page_size;
}

inline constexpr size_t shared_region_size = shared_page_offset(SharedTable::page_count);

}  // namespace dosx::dpmi
