#include "dosx/platform/printable.h"

#include <fmt/core.h>

#include <algorithm>

#include "dosx/platform/unicode.h"

namespace dosx::platform {
namespace {

constexpr char16_t high_surrogate = 0xD800;
constexpr char16_t low_surrogate = 0xDC00;

std::string without_controls(std::string_view text, bool keeps_lines) {
  const auto is_plain = [keeps_lines](char c) {
    return (c >= ' ' && c <= '~') || (keeps_lines && c == '\n');
  };
  if (std::ranges::all_of(text, is_plain)) return std::string(text);
  // The round trip replaces stray bytes. C1 controls and unpaired surrogates go the same way.
  std::u16string units = utf8_to_utf16(text);
  for (size_t i = 0; i < units.size(); ++i) {
    const auto half = [&](size_t at) { return units[at] & 0xFC00; };
    if (half(i) == high_surrogate && half(i + 1) == low_surrogate) {
      ++i;
    } else if (half(i) == high_surrogate || half(i) == low_surrogate ||
               (units[i] >= 0x80 && units[i] < 0xA0)) {
      units[i] = u'\uFFFD';
    }
  }
  std::string result;
  for (const char c : utf16_to_utf8(units)) {
    const bool stays = is_plain(c) || static_cast<uint8_t>(c) >= 0x80;
    result += stays ? std::string(1, c) : fmt::format("\\x{:02X}", int{c});
  }
  return result;
}

}  // namespace

std::string printable(std::string_view text) { return without_controls(text, false); }
std::string printable_lines(std::string_view text) { return without_controls(text, true); }

}  // namespace dosx::platform
