#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace dosx::platform {

// The code page in which the host's windows take and show a Win16 program's text.
struct AnsiCodePage {
  std::array<char16_t, 256> unicode;
  std::array<uint8_t, 256> upper;
  std::array<uint8_t, 256> lower;

  // The user's, if it has one byte for each character. Otherwise, and on Linux, 1252.
  static const AnsiCodePage& of_host();

  std::string to_utf8(std::string_view text) const;
  // A character that the code page lacks becomes a question mark.
  std::string from_utf8(std::string_view text) const;
};

// The number of the user's. Linux has 1252.
uint16_t ansi_code_page_number();
// The tables of any but 1252, if it has one byte for each character.
std::optional<AnsiCodePage> read_code_page(uint16_t number);

}  // namespace dosx::platform
