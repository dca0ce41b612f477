#include "dosx/platform/unicode.h"

#include <array>
#include <cstdint>

namespace dosx::platform {
namespace {

constexpr char32_t high_surrogates = 0xD800;
constexpr char32_t low_surrogates = 0xDC00;
constexpr char32_t surrogates_per_half = 0x400;
constexpr char32_t supplementary_planes = 0x10000;
constexpr char32_t last_code_point = 0x10FFFF;
constexpr char16_t replacement_character = 0xFFFD;
// By the number of continuation bytes.
constexpr std::array<char32_t, 4> lowest_code_point{0, 0x80, 0x800, supplementary_planes};
constexpr std::array<uint8_t, 4> lead_bits{0x00, 0xC0, 0xE0, 0xF0};

bool is_in_half(char32_t unit, char32_t half) { return unit - half < surrogates_per_half; }

// Takes one code point, or else one byte, from the front of `text`.
std::optional<char32_t> take_code_point(std::string_view& text) {
  const auto lead = static_cast<uint8_t>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  size_t more = lead_bits.size() - 1;
  while (lead < lead_bits[more]) --more;
  if (more == 0 || more > text.size()) return std::nullopt;
  char32_t code = lead - lead_bits[more];
  for (const char byte : text.substr(0, more)) {
    if ((byte & 0xC0) != 0x80) return std::nullopt;
    code = code << 6 | (byte & 0x3F);
  }
  if (code < lowest_code_point[more] || code > last_code_point) return std::nullopt;
  text.remove_prefix(more);
  return code;
}

void append_code_point(std::string& text, char32_t code) {
  size_t more = lowest_code_point.size() - 1;
  while (code < lowest_code_point[more]) --more;
  text += static_cast<char>(lead_bits[more] | code >> (6 * more));
  while (more-- > 0) text += static_cast<char>(0x80 | (code >> (6 * more) & 0x3F));
}

}  // namespace

std::string utf16_to_utf8(std::u16string_view text) {
  std::string result;
  for (size_t i = 0; i < text.size(); ++i) {
    char32_t code = text[i];
    if (is_in_half(code, high_surrogates) && i + 1 < text.size() &&
        is_in_half(text[i + 1], low_surrogates)) {
      code = supplementary_planes + (code - high_surrogates) * surrogates_per_half +
             (text[++i] - low_surrogates);
    }
    append_code_point(result, code);
  }
  return result;
}

std::u16string utf8_to_utf16(std::string_view text) {
  std::u16string result;
  while (!text.empty()) {
    const char32_t code = take_code_point(text).value_or(replacement_character);
    if (code < supplementary_planes) {
      result += static_cast<char16_t>(code);
    } else {
      const char32_t above = code - supplementary_planes;
      result += static_cast<char16_t>(high_surrogates + above / surrogates_per_half);
      result += static_cast<char16_t>(low_surrogates + above % surrogates_per_half);
    }
  }
  return result;
}

std::optional<size_t> find_invalid_utf8(std::string_view text) {
  for (std::string_view rest = text; !rest.empty();) {
    const size_t offset = text.size() - rest.size();
    const auto code = take_code_point(rest);
    if (!code || is_in_half(*code, high_surrogates) || is_in_half(*code, low_surrogates)) {
      return offset;
    }
  }
  return std::nullopt;
}

}  // namespace dosx::platform
