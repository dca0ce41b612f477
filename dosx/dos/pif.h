#pragma once

#include <string>
#include <string_view>

#include "dosx/platform/result.h"

namespace dosx::dos {

// What a program information file says to run. Text is in DOS's code page.
struct Pif {
  // The most that is read: its parts are found by 16-bit offsets.
  static constexpr size_t largest_size = 0x10000;

  std::string program;
  std::string arguments;
  std::string folder;  // Empty leaves the current one.

  // The error says what is wrong with the file.
  static platform::Result<Pif, std::string> parse(std::string_view bytes);
};

}  // namespace dosx::dos
