#include "krnl16/ansi.h"

#include "dosx/platform/code_page.h"

namespace dosx::krnl16 {
namespace {

struct CaseRun {
  uint8_t first_upper, last_upper, distance;
};
constexpr std::array<CaseRun, 6> case_runs{{{'A', 'Z', 0x20},
                                            {0xC0, 0xD6, 0x20},
                                            {0xD8, 0xDE, 0x20},
                                            {0x8A, 0x8A, 0x10},
                                            {0x8C, 0x8C, 0x10},
                                            {0x9F, 0x9F, 0x60}}};

std::string each_changed(std::string_view text, char (*change)(char)) {
  std::string changed(text);
  for (char& letter : changed) letter = change(letter);
  return changed;
}

}  // namespace

char ansi_upper(char letter) {
  for (const CaseRun& run : case_runs) {
    const int upper = static_cast<uint8_t>(letter) - run.distance;
    if (upper >= run.first_upper && upper <= run.last_upper) return static_cast<char>(upper);
  }
  return letter;
}

char ansi_lower(char letter) {
  const auto code = static_cast<uint8_t>(letter);
  for (const CaseRun& run : case_runs) {
    if (code >= run.first_upper && code <= run.last_upper) {
      return static_cast<char>(code + run.distance);
    }
  }
  return letter;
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
