#include "krnl16/ansi.h"

#include <algorithm>

#include "dosx/platform/ansi.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/unicode.h"

namespace dosx::krnl16 {
namespace {

std::string each_changed(std::string_view text, char (*change)(char)) {
  std::string changed(text);
  for (char& letter : changed) letter = change(letter);
  return changed;
}

}  // namespace

char ansi_upper(char letter) {
  return static_cast<char>(platform::AnsiCodePage::of_host().upper[static_cast<uint8_t>(letter)]);
}

char ansi_lower(char letter) {
  return static_cast<char>(platform::AnsiCodePage::of_host().lower[static_cast<uint8_t>(letter)]);
}

std::string ansi_upper(std::string_view text) { return each_changed(text, ansi_upper); }
std::string ansi_lower(std::string_view text) { return each_changed(text, ansi_lower); }

std::string to_oem(std::string_view text) {
  return each_changed(text, [](char letter) {
    return static_cast<char>(
        platform::unicode_to_cp437(static_cast<uint8_t>(letter)).value_or('_'));
  });
}

std::string to_ansi(std::string_view text) {
  return each_changed(text, [](char letter) {
    const char16_t code = platform::cp437_to_unicode(static_cast<uint8_t>(letter));
    return code <= UINT8_MAX ? static_cast<char>(code) : '_';
  });
}

std::optional<std::string> ansi_command_line(std::string_view utf8) {
  const auto& hosts = platform::AnsiCodePage::of_host();
  std::string line;
  for (const char16_t character : platform::utf8_to_utf16(utf8)) {
    const auto western = platform::unicode_to_cp1252(character);
    const auto* own = std::ranges::find(hosts.unicode, character);
    if (!western && own == hosts.unicode.end()) return std::nullopt;
    line += static_cast<char>(western ? *western : own - hosts.unicode.begin());
  }
  return line;
}

std::optional<uint16_t> number_in(const abi::Text& name) {
  if (name.is_null()) return name.address().offset;
  const std::string text = name.text();
  if (!text.starts_with('#')) return std::nullopt;
  uint32_t number = 0;
  for (const char digit : std::string_view(text).substr(1)) {
    if (digit < '0' || digit > '9') return std::nullopt;
    number = number * 10 + static_cast<uint32_t>(digit - '0');
  }
  return low_word(number);
}

}  // namespace dosx::krnl16
