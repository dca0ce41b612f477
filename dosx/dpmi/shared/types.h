#pragma once

#include <cstdint>

#include "dosx/platform/result.h"

namespace dosx::dpmi {

// Each has the value of the DPMI error code that reports it.
enum class SharedError : uint16_t {
  not_held = 0x8002,  // Also: no such request is pending.
  deadlock = 0x8004,
  cancelled = 0x8005,
  no_address_room = 0x8012,
  over_limit = 0x8013,
  group_unavailable = 0x8014,
  too_many_blocks = 0x8016,
  count_overflow = 0x8017,
  held_exclusively = 0x8018,
  held_shared = 0x8019,
  name_too_long = 0x8021,
  unknown_block = 0x8023,
};

constexpr bool is_contended(SharedError error) {
  return error == SharedError::held_exclusively || error == SharedError::held_shared;
}

template <typename T>
using SharedResult = platform::Result<T, SharedError>;

enum class Serialization : uint8_t { exclusive, shared };
enum class SharedBlockId : uint32_t {};
enum class SharedRequestId : uint64_t {};

struct SharedBlock {
  SharedBlockId id;
  uint32_t length;      // As its first user asked.
  uint32_t first_page;  // From the start of the group's region; the same in every machine.
  uint32_t page_count;
  uint8_t* bytes;  // Whole pages, zeros at first. Null if the length is 0.
};

// What a waiting machine remembers from one poll to the next.
struct SharedWait {
  SharedBlockId block;
  Serialization kind;
  uint32_t grants_at_start;
  uint32_t polls_deferred = 0;
};

}  // namespace dosx::dpmi
