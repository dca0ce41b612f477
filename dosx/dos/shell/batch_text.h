#pragma once

#include <string>
#include <string_view>

#include "dosx/platform/result.h"

namespace dosx::dos::shell {

inline constexpr size_t largest_batch_file = 16 << 20;

// Takes the first line from `text`, without its end. CR LF counts as two ends.
std::string_view take_line(std::string_view& text);
// In upper case. Empty if the line is no label.
std::string label_in(std::string_view line);

struct UnreadableLine {
  size_t number;
  std::string reason;
};

// The text of a batch file, in DOS's code page. A file in Unicode, which is one with a byte-order
// mark or in UTF-16, is converted. It is refused if a command would not mean what was written.
platform::Result<std::string, UnreadableLine> batch_text(std::string_view file);

}  // namespace dosx::dos::shell
