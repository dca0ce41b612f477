#include "dosx/platform/ansi.h"

#include <algorithm>
#include <numeric>

#include "dosx/platform/code_page.h"
#include "dosx/platform/unicode.h"

namespace dosx::platform {
namespace {

// As Windows 3.1 has it.
AnsiCodePage western() {
  struct CaseRun {
    uint8_t first_upper, last_upper, distance;
  };
  constexpr std::array<CaseRun, 6> case_runs{{{'A', 'Z', 0x20},
                                              {0xC0, 0xD6, 0x20},
                                              {0xD8, 0xDE, 0x20},
                                              {0x8A, 0x8A, 0x10},
                                              {0x8C, 0x8C, 0x10},
                                              {0x9F, 0x9F, 0x60}}};
  AnsiCodePage page{};
  std::iota(page.upper.begin(), page.upper.end(), 0);
  page.lower = page.upper;
  std::ranges::transform(page.upper, page.unicode.begin(), cp1252_to_unicode);
  for (const CaseRun& run : case_runs) {
    for (uint8_t upper = run.first_upper; upper <= run.last_upper; ++upper) {
      page.lower[upper] = upper + run.distance;
      page.upper[upper + run.distance] = upper;
    }
  }
  return page;
}

}  // namespace

const AnsiCodePage& AnsiCodePage::of_host() {
  static const AnsiCodePage page = read_code_page(ansi_code_page_number()).value_or(western());
  return page;
}

std::string AnsiCodePage::to_utf8(std::string_view text) const {
  std::u16string wide;
  for (const char character : text) wide += unicode[static_cast<uint8_t>(character)];
  return utf16_to_utf8(wide);
}

std::string AnsiCodePage::from_utf8(std::string_view text) const {
  std::string result;
  for (const char16_t character : utf8_to_utf16(text)) {
    const auto* found = std::ranges::find(unicode, character);
    result += found != unicode.end() ? static_cast<char>(found - unicode.begin()) : '?';
  }
  return result;
}

}  // namespace dosx::platform
