#include "installer/ini_file.h"

#include <fmt/core.h>

#include "config/text.h"

namespace dosx::installer {
namespace {

std::string plain_name(std::string_view text) { return config::upper_case(config::trimmed(text)); }

// `start` is where the text begins, after any byte-order mark.
Splice set_in_text(std::string_view text, size_t start, std::string_view section,
                   std::string_view key, std::string_view value) {
  const bool bare_ends =
      text.find('\n') != std::string_view::npos && text.find('\r') == std::string_view::npos;
  const std::string line_end = bare_ends ? "\n" : "\r\n";
  const std::string setting = fmt::format("{}={}", key, value);
  std::optional<size_t> heading_end;
  for (size_t end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of("\r\n", start), text.size());
    const std::string_view line = text.substr(start, end - start);
    const std::string name = plain_name(line.substr(0, line.find_first_of("=]")));
    if (name.starts_with('[')) {
      if (heading_end) break;
      if (plain_name(name.substr(1)) == plain_name(section)) heading_end = end;
    } else if (heading_end && name == plain_name(key)) {
      return {start, line.size(), setting};
    }
  }
  if (heading_end) return {*heading_end, 0, line_end + setting};
  const bool needs_break = !text.empty() && !text.ends_with('\n');
  return {
      text.size(), 0,
      fmt::format("{0}[{1}]{2}{3}{2}", needs_break ? line_end : "", section, line_end, setting)};
}

}  // namespace

Splice set_in_ini(std::string_view file, std::string_view section, std::string_view key,
                  std::string_view value) {
  if (!file.starts_with("\xFF\xFE")) {
    return set_in_text(file, file.starts_with("\xEF\xBB\xBF") ? 3 : 0, section, key, value);
  }
  // One byte for each unit keeps the offsets in step.
  std::string narrow;
  for (size_t i = 0; i + 1 < file.size(); i += 2) narrow += file[i + 1] == '\0' ? file[i] : '?';
  const Splice splice = set_in_text(narrow, 1, section, key, value);
  return {splice.offset * 2, splice.size * 2, to_utf16_bytes(splice.text)};
}

}  // namespace dosx::installer
