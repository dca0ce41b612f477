#pragma once

#include <cstdint>

#include "dosx/platform/result.h"

namespace dosx::dpmi {

enum class Error : uint16_t {
  dos_arena_damaged = 0x0007,
  dos_memory_short = 0x0008,
  bad_dos_block = 0x0009,
  unsupported = 0x8001,
  wrong_state = 0x8002,
  endangers_system = 0x8003,
  deadlock = 0x8004,
  cancelled = 0x8005,
  host_resources = 0x8010,
  no_descriptor = 0x8011,
  no_linear_space = 0x8012,
  no_physical_memory = 0x8013,
  no_callback = 0x8015,
  no_handle = 0x8016,
  lock_count_overflow = 0x8017,
  held_exclusively = 0x8018,
  held_shared = 0x8019,
  bad_value = 0x8021,
  bad_selector = 0x8022,
  bad_handle = 0x8023,
  bad_callback = 0x8024,
  bad_linear_address = 0x8025,
  beyond_hardware = 0x8026,
};

template <typename T>
using Result = platform::Result<T, Error>;

}  // namespace dosx::dpmi
