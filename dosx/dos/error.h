#pragma once

#include <cstdint>

#include "dosx/platform/result.h"

namespace dosx::dos {

// DOS's extended error codes.
enum class Error : uint16_t {
  none = 0x00,
  invalid_function = 0x01,
  file_not_found = 0x02,
  path_not_found = 0x03,
  too_many_open_files = 0x04,
  access_denied = 0x05,
  invalid_handle = 0x06,
  arena_trashed = 0x07,
  not_enough_memory = 0x08,
  invalid_block = 0x09,
  bad_environment = 0x0A,
  bad_format = 0x0B,
  invalid_access = 0x0C,
  invalid_data = 0x0D,
  invalid_drive = 0x0F,
  current_directory = 0x10,
  not_same_device = 0x11,
  no_more_files = 0x12,
  write_protected = 0x13,
  seek_failed = 0x19,
  write_fault = 0x1D,
  read_fault = 0x1E,
  general_failure = 0x1F,
  sharing_violation = 0x20,
  lock_violation = 0x21,
  sharing_buffer_full = 0x24,
  disk_full = 0x27,
  file_exists = 0x50,
  file_too_large = 0xDF,  // The code that later systems have for it.

  // No guest sees these. The call has changed nothing that matters, and is made again later.
  awaiting_key = 0x100,
  awaiting_stream,
  control_c,
};

template <typename T>
using Result = platform::Result<T, Error>;

}  // namespace dosx::dos
