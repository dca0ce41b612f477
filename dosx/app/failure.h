#pragma once

#include <cstdint>
#include <string>

#include "dosx/platform/result.h"

namespace dosx::app {

// The exit statuses that are dosx's own. Any other is the guest's.
enum class Status : uint8_t {
  timed_out = 124,
  bad_options = 125,
  not_runnable = 126,
  not_found = 127,
  crashed = 255,
};

struct Failure {
  Status status;
  std::string message;
};

template <typename T>
using Result = platform::Result<T, Failure>;

}  // namespace dosx::app
