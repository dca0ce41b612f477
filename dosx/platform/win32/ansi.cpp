#include "dosx/platform/ansi.h"

#include <windows.h>

#include <algorithm>

namespace dosx::platform {

uint16_t ansi_code_page_number() { return static_cast<uint16_t>(GetACP()); }

std::optional<AnsiCodePage> read_code_page(uint16_t number) {
  CPINFO info{};
  if (number == 1252 || GetCPInfo(number, &info) == FALSE || info.MaxCharSize != 1)
    return std::nullopt;
  AnsiCodePage page{};
  for (size_t code = 0; code < page.unicode.size(); ++code) {
    const auto byte = static_cast<char>(code);
    wchar_t wide = 0;
    MultiByteToWideChar(number, 0, &byte, 1, &wide, 1);
    page.unicode[code] = wide;
  }
  const auto mapped = [&](size_t code, DWORD mapping) {
    const wchar_t from = page.unicode[code];
    wchar_t to = from;
    LCMapStringW(LOCALE_INVARIANT, mapping, &from, 1, &to, 1);
    const auto* found = std::ranges::find(page.unicode, to);
    return static_cast<uint8_t>(found != page.unicode.end() ? found - page.unicode.begin() : code);
  };
  for (size_t code = 0; code < page.unicode.size(); ++code) {
    page.upper[code] = mapped(code, LCMAP_UPPERCASE);
    page.lower[code] = mapped(code, LCMAP_LOWERCASE);
  }
  return page;
}

}  // namespace dosx::platform
