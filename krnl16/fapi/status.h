#pragma once

#include "dosx/dos/error.h"

namespace dosx::krnl16::fapi {

// What every function returns. The numbers below 89 are also DOS's.
enum class Status : uint16_t {
  ok = 0,
  invalid_function = 1,
  file_not_found = 2,
  access_denied = 5,
  invalid_handle = 6,
  no_memory = 8,
  no_more_files = 18,
  invalid_parameter = 87,
  open_failed = 110,
  buffer_overflow = 111,
  no_more_searches = 113,
  semaphore_timeout = 121,
  invalid_name = 123,
  invalid_level = 124,
  module_not_found = 126,
  procedure_not_found = 127,
  no_children = 128,
  child_not_complete = 129,
  negative_seek = 131,
  seek_on_device = 132,
  discarded = 157,
  not_locked = 158,
  already_exists = 183,
  bad_executable = 193,
  variable_not_found = 203,
  invalid_signal = 209,
  locked = 212,
  invalid_process = 303,
  pool_shrinks = 310,
  pool_is_full = 311,
  pool_overlap = 312,
  pool_bad_size = 313,
  pool_bad_flag = 314,
  pool_bad_selector = 315,
  message_too_long = 316,
  message_not_found = 317,
  bad_message_file = 319,
  too_many_insertions = 320,
  bad_video_mode = 355,
  bad_row = 358,
  bad_column = 359,
  buffer_too_small = 399,
  no_country = 398,
};

inline Status status_of(dos::Error error) { return static_cast<Status>(error); }

template <typename T>
Status status_of(const dos::Result<T>& result) {
  return result ? Status::ok : status_of(result.error());
}

}  // namespace dosx::krnl16::fapi
