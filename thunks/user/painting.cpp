#include "thunks/common/forward.h"
#include "thunks/common/guest_memory.h"
#include "thunks/gdi/stock_font.h"
#include "thunks/user/callbacks.h"
#include "thunks/user/exports.h"

namespace dosx::thunks::user {
namespace {

struct Paint16 {
  uint16_t dc, erases;
  Rect16 rect;
  std::array<uint16_t, 10> reserved;
};
static_assert(sizeof(Paint16) == 32);

HDC begin_paint(Handles& handles, HWND window, FarPtr<Paint16> out) {
  out.set({});
  PAINTSTRUCT paint{};
  HDC dc = BeginPaint(window, &paint);
  out.set({handles.narrow(dc), LOWORD(paint.fErase), narrow(paint.rcPaint)});
  return dc;
}

void end_paint(Handles& handles, HWND window, FarPtr<Paint16> pointer) {
  const Paint16 own = pointer.get();
  const PAINTSTRUCT paint{handles.widen<HDC>(own.dc), own.erases, widen(own.rect)};
  EndPaint(window, &paint);
}

// A negative count asks for the whole string.
std::string counted_text(const Text& text, int16_t count) {
  return count < 0 ? text.text() : text.read(static_cast<uint32_t>(count));
}

int16_t draw_text(HDC dc, Text text, int16_t count, FarPtr<Rect16> place, uint16_t format) {
  const std::string own = counted_text(text, count);
  RECT rect = widen(place.get());
  const gdi::UnscaledStockFont font(dc);
  // Win32 divides by the width of a tab.
  if (TEXTMETRICA metrics{}; (format & DT_EXPANDTABS) != 0 &&
                             (GetTextMetricsA(dc, &metrics) == 0 || metrics.tmAveCharWidth <= 0 ||
                              ((format & DT_TABSTOP) != 0 && high_byte(format) == 0))) {
    format = low_word(format & ~UINT{DT_EXPANDTABS});
  }
  const int height = DrawTextA(dc, own.c_str(), static_cast<int>(own.size()), &rect, format);
  if ((format & DT_CALCRECT) != 0) place.set(narrow(rect));
  return narrow(height);
}

std::vector<int> read_tabs(const Bytes& tabs, int16_t count) {
  const auto words =
      read_array<int16_t>(tabs, tabs.is_null() || count < 0 ? 0 : static_cast<size_t>(count));
  return {words.begin(), words.end()};
}

LONG tabbed_text_out(HDC dc, int16_t x, int16_t y, Text text, int16_t count, int16_t tab_count,
                     Bytes tabs, int16_t origin) {
  const std::string own = counted_text(text, count);
  const std::vector<int> stops = read_tabs(tabs, tab_count);
  const gdi::UnscaledStockFont font(dc);
  return TabbedTextOutA(dc, x, y, own.c_str(), static_cast<int>(own.size()),
                        static_cast<int>(stops.size()), stops.data(), origin);
}

DWORD tabbed_text_extent(HDC dc, Text text, int16_t count, int16_t tab_count, Bytes tabs) {
  const std::string own = counted_text(text, count);
  const std::vector<int> stops = read_tabs(tabs, tab_count);
  const gdi::UnscaledStockFont font(dc);
  return GetTabbedTextExtentA(dc, own.c_str(), static_cast<int>(own.size()),
                              static_cast<int>(stops.size()), stops.data());
}

bool gray_string(Kernel& kernel, HDC dc, HBRUSH brush, Far procedure, Text data, int16_t count,
                 int16_t x, int16_t y, int16_t width, int16_t height) {
  if (procedure.is_null()) {
    const std::string text = counted_text(data, count == 0 ? int16_t{-1} : count);
    return GrayStringA(dc, brush, nullptr, reinterpret_cast<LPARAM>(text.c_str()),
                       static_cast<int>(text.size()), x, y, width, height) != 0;
  }
  const std::function<bool(HDC)> draw = [&](HDC target) {
    uint32_t result = 0;
    kernel.part<Callbacks>().guard([&] {
      result = kernel.bridge.call_back(
          procedure, {kernel.part<Handles>().narrow(target), data.address().selector.value,
                      data.address().offset, static_cast<uint16_t>(count)});
    });
    return low_word(result) != 0;
  };
  const auto call = [](HDC target, LPARAM function, int) -> BOOL {
    return (*pointer_in<const std::function<bool(HDC)>>(function))(target) ? TRUE : FALSE;
  };
  // With a size and this count, Win32 does not take the data for a string.
  return width != 0 && height != 0 &&
         GrayStringA(dc, brush, call, reinterpret_cast<LPARAM>(&draw), -1, x, y, width, height) !=
             0;
}

// Runs a function that fills in a rectangle for which the guest may have no use.
int16_t with_update(const FarPtr<Rect16>& out, const std::function<int(RECT*)>& function) {
  RECT update{};
  const int result = function(&update);
  if (!out.is_null()) out.set(narrow(update));
  return narrow(result);
}

void get_scroll_range(HWND window, int16_t bar, FarPtr<int16_t> least, FarPtr<int16_t> most) {
  int low = 0;
  int high = 0;
  GetScrollRange(window, bar, &low, &high);
  least.set(narrow(low));
  most.set(narrow(high));
}

}  // namespace

Exports painting_exports() {
  using Word = uint16_t;
  using Short = int16_t;
  return {
      far_pascal(39, "BeginPaint", begin_paint),
      far_pascal(40, "EndPaint", end_paint),
      far_pascal(61, "ScrollWindow",
                 [](HWND window, Short x, Short y, OptionalRect area, OptionalRect clip) {
                   ScrollWindow(window, x, y, area, clip);
                 }),
      forward(62, "SetScrollPos", SetScrollPos),
      forward(63, "GetScrollPos", GetScrollPos),
      forward(64, "SetScrollRange", SetScrollRange),
      far_pascal(65, "GetScrollRange", get_scroll_range),
      forward(66, "GetDC", GetDC),
      forward(67, "GetWindowDC", GetWindowDC),
      // Windows 3.1 does not look at the window.
      far_pascal(68, "ReleaseDC",
                 [](HWND window, HDC dc) {
                   return ReleaseDC(window, dc) != 0 || ReleaseDC(WindowFromDC(dc), dc) != 0;
                 }),
      forward(81, "FillRect", FillRect),
      forward(82, "InvertRect", InvertRect),
      forward(83, "FrameRect", FrameRect),
      forward(84, "DrawIcon", DrawIcon),
      far_pascal(85, "DrawText", draw_text),
      forward(124, "UpdateWindow", UpdateWindow),
      far_pascal(125, "InvalidateRect",
                 [](HWND window, OptionalRect rect, Short erases) {
                   InvalidateRect(window, rect, erases);
                 }),
      forward(126, "InvalidateRgn", InvalidateRgn),
      far_pascal(127, "ValidateRect",
                 [](HWND window, OptionalRect rect) { ValidateRect(window, rect); }),
      forward(128, "ValidateRgn", ValidateRgn),
      far_pascal(185, "GrayString", gray_string),
      forward(190, "GetUpdateRect", GetUpdateRect),
      far_pascal(196, "TabbedTextOut", tabbed_text_out),
      far_pascal(197, "GetTabbedTextExtent", tabbed_text_extent),
      far_pascal(221, "ScrollDC",
                 [](HDC dc, Short x, Short y, OptionalRect area, OptionalRect clip, HRGN region,
                    FarPtr<Rect16> out) {
                   return with_update(out, [&](RECT* update) {
                     return ScrollDC(dc, x, y, area, clip, region, update);
                   });
                 }),
      forward(237, "GetUpdateRgn", GetUpdateRgn),
      forward(238, "ExcludeUpdateRgn", ExcludeUpdateRgn),
      forward(267, "ShowScrollBar", ShowScrollBar),
      forward(282, "SelectPalette", SelectPalette),
      forward(283, "RealizePalette", RealizePalette),
      far_pascal(290, "RedrawWindow",
                 [](HWND window, OptionalRect rect, HRGN region, Word flags) {
                   return RedrawWindow(window, rect, region, flags) != 0;
                 }),
      forward(294, "LockWindowUpdate", LockWindowUpdate),
      far_pascal(319, "ScrollWindowEx",
                 [](HWND window, Short x, Short y, OptionalRect area, OptionalRect clip,
                    HRGN region, FarPtr<Rect16> out, Word flags) {
                   return with_update(out, [&](RECT* update) {
                     return ScrollWindowEx(window, x, y, area, clip, region, update, flags);
                   });
                 }),
      forward(359, "GetDCEx", GetDCEx),
      forward(466, "DrawFocusRect", DrawFocusRect),
      forward(482, "EnableScrollBar", EnableScrollBar),
  };
}

Exports rectangle_exports() {
  return {
      forward(72, "SetRect", SetRect),
      forward(73, "SetRectEmpty", SetRectEmpty),
      forward(74, "CopyRect", CopyRect),
      forward(75, "IsRectEmpty", IsRectEmpty),
      forward(76, "PtInRect", PtInRect),
      forward(77, "OffsetRect", OffsetRect),
      forward(78, "InflateRect", InflateRect),
      forward(79, "IntersectRect", IntersectRect),
      forward(80, "UnionRect", UnionRect),
      forward(244, "EqualRect", EqualRect),
      forward(373, "SubtractRect", SubtractRect),
  };
}

}  // namespace dosx::thunks::user
