#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// Code pages 437 of DOS and 1252 of Windows, whose first 128 characters count as ASCII.
namespace dosx::platform {

char16_t cp437_to_unicode(uint8_t character);
std::optional<uint8_t> unicode_to_cp437(char16_t character);

std::string cp437_to_utf8(std::string_view text);
// Empty if the code page lacks one of the characters.
std::optional<std::string> utf8_to_cp437(std::string_view text);

char16_t cp1252_to_unicode(uint8_t character);
std::optional<uint8_t> unicode_to_cp1252(char16_t character);

}  // namespace dosx::platform
