#include "dosx/platform/code_page.h"

#include "dosx/platform/unicode.h"

namespace dosx::platform {
namespace {

constexpr uint8_t ascii_count = 0x80;
constexpr std::u16string_view beyond_ascii =
    u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
    u"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00A0";
static_assert(beyond_ascii.size() == 0x100 - ascii_count);

// Code page 1252 is Latin-1, but for these in place of its second set of controls.
constexpr std::u16string_view windows_additions =
    u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";
static_assert(windows_additions.size() == 0x20);

}  // namespace

char16_t cp437_to_unicode(uint8_t character) {
  return character < ascii_count ? char16_t{character} : beyond_ascii[character - ascii_count];
}

std::optional<uint8_t> unicode_to_cp437(char16_t character) {
  if (character < ascii_count) return static_cast<uint8_t>(character);
  const size_t index = beyond_ascii.find(character);
  if (index == std::u16string_view::npos) return std::nullopt;
  return static_cast<uint8_t>(ascii_count + index);
}

std::string cp437_to_utf8(std::string_view text) {
  std::u16string wide;
  for (const char character : text) wide += cp437_to_unicode(static_cast<uint8_t>(character));
  return utf16_to_utf8(wide);
}

std::optional<std::string> utf8_to_cp437(std::string_view text) {
  std::string result;
  for (const char16_t character : utf8_to_utf16(text)) {
    const auto byte = unicode_to_cp437(character);
    if (!byte) return std::nullopt;
    result += static_cast<char>(*byte);
  }
  return result;
}

char16_t cp1252_to_unicode(uint8_t character) {
  const size_t index = character - size_t{ascii_count};
  return index < windows_additions.size() ? windows_additions[index] : char16_t{character};
}

std::optional<uint8_t> unicode_to_cp1252(char16_t character) {
  const size_t index = windows_additions.find(character);
  const auto byte =
      static_cast<uint8_t>(index == std::u16string_view::npos ? character : ascii_count + index);
  return cp1252_to_unicode(byte) == character ? std::optional(byte) : std::nullopt;
}

}  // namespace dosx::platform
