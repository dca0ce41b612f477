#include "thunks/gdi/stock_font.h"

namespace dosx::thunks::gdi {
namespace {

bool is_stock_font(HGDIOBJ font) {
  constexpr std::array numbers{OEM_FIXED_FONT, ANSI_FIXED_FONT,     ANSI_VAR_FONT,
                               SYSTEM_FONT,    DEVICE_DEFAULT_FONT, SYSTEM_FIXED_FONT};
  return std::ranges::any_of(numbers, [&](int number) { return GetStockObject(number) == font; });
}

LONG logical_length(LONG pixels, LONG window, LONG viewport) {
  return std::max(1, std::abs(MulDiv(pixels, window, viewport)));
}

}  // namespace

UnscaledStockFont::UnscaledStockFont(HDC dc) : dc_(dc) {
  if (GetMapMode(dc) <= MM_TEXT || GetDeviceCaps(dc, TECHNOLOGY) != DT_RASDISPLAY) return;
  const HGDIOBJ font = GetCurrentObject(dc, OBJ_FONT);
  if (!is_stock_font(font)) return;
  TEXTMETRICA pixels{};
  HDC plain = CreateCompatibleDC(nullptr);
  SelectObject(plain, font);
  GetTextMetricsA(plain, &pixels);
  DeleteDC(plain);

  SIZE window{};
  SIZE viewport{};
  GetWindowExtEx(dc, &window);
  GetViewportExtEx(dc, &viewport);
  LOGFONTA scaled{};
  GetObjectA(font, sizeof(scaled), &scaled);
  scaled.lfHeight = logical_length(pixels.tmHeight, window.cy, viewport.cy);
  scaled.lfWidth = 0;
  const LONG width = logical_length(pixels.tmAveCharWidth, window.cx, viewport.cx);
  TEXTMETRICA present{};
  GetTextMetricsA(dc, &present);
  const bool is_unscaled = std::abs(present.tmHeight - scaled.lfHeight) <= 1 &&
                           std::abs(present.tmAveCharWidth - width) <= 1;
  if (!is_unscaled) stock_ = SelectObject(dc, CreateFontIndirectA(&scaled));
}

UnscaledStockFont::~UnscaledStockFont() {
  if (stock_ != nullptr) DeleteObject(SelectObject(dc_, stock_));
}

}  // namespace dosx::thunks::gdi
