#include "thunks/gdi/text.h"

#include "thunks/gdi/exports.h"
#include "thunks/gdi/stock_font.h"

namespace dosx::thunks::gdi {
namespace {

std::string counted_text(const Bytes& text, int16_t count) {
  return count > 0 ? text.read(static_cast<uint32_t>(count)) : "";
}

bool text_out(HDC dc, int16_t x, int16_t y, Bytes text, int16_t count) {
  const std::string bytes = counted_text(text, count);
  const UnscaledStockFont font(dc);
  return TextOutA(dc, x, y, bytes.c_str(), static_cast<int>(bytes.size())) != 0;
}

bool extended_text_out(HDC dc, int16_t x, int16_t y, uint16_t options, OptionalRect rect,
                       Bytes text, int16_t count, Bytes advances) {
  const std::string bytes = counted_text(text, count);
  return draw_text(dc, {x, y}, options, rect, bytes,
                   read_array<int16_t>(advances, advances.is_null() ? 0 : bytes.size()));
}

std::optional<SIZE> extent_of(HDC dc, const Bytes& text, int16_t count) {
  const std::string bytes = counted_text(text, count);
  const UnscaledStockFont font(dc);
  SIZE size{};
  if (GetTextExtentPointA(dc, bytes.c_str(), static_cast<int>(bytes.size()), &size) == 0) return {};
  return size;
}

}  // namespace

bool draw_text(HDC dc, POINT at, uint16_t options, const RECT* rect, const std::string& text,
               const std::vector<int16_t>& advances) {
  // Win32's further options change how much it reads.
  const UINT known = rect != nullptr ? options & UINT{ETO_OPAQUE | ETO_CLIPPED} : 0;
  const std::vector<int> wide(advances.begin(), advances.end());
  const UnscaledStockFont font(dc);
  return ExtTextOutA(dc, at.x, at.y, known, rect, text.c_str(), static_cast<UINT>(text.size()),
                     !wide.empty() && wide.size() == text.size() ? wide.data() : nullptr) != 0;
}

Exports text_exports() {
  return {
      forward(8, "SetTextCharacterExtra", SetTextCharacterExtra),
      forward(9, "SetTextColor", SetTextColor),
      forward(10, "SetTextJustification", SetTextJustification),
      far_pascal(33, "TextOut", text_out),
      forward(89, "GetTextCharacterExtra", GetTextCharacterExtra),
      forward(90, "GetTextColor", GetTextColor),
      far_pascal(91, "GetTextExtent",
                 [](HDC dc, Bytes text, int16_t count) {
                   return extent_of(dc, text, count).value_or(SIZE{});
                 }),
      forward(345, "GetTextAlign", GetTextAlign),
      forward(346, "SetTextAlign", SetTextAlign),
      far_pascal(351, "ExtTextOut", extended_text_out),
      far_pascal(471, "GetTextExtentPoint",
                 [](HDC dc, Bytes text, int16_t count, FarPtr<Point16> to) {
                   const auto size = extent_of(dc, text, count);
                   if (size) to.set(narrow(*size));
                   return size.has_value();
                 }),
  };
}

}  // namespace dosx::thunks::gdi
