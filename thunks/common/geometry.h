#pragma once

#include <algorithm>
#include <bit>

#include "dosx/formats/geometry.h"
#include "thunks/common/win32.h"

namespace dosx::thunks {

using formats::Point16;
using formats::Rect16;

// A coordinate that does not fit stops at the edge.
constexpr int16_t narrow(LONG value) {
  return static_cast<int16_t>(std::clamp<LONG>(value, INT16_MIN, INT16_MAX));
}
constexpr Point16 narrow(POINT point) { return {narrow(point.x), narrow(point.y)}; }
constexpr Point16 narrow(SIZE size) { return {narrow(size.cx), narrow(size.cy)}; }
constexpr Rect16 narrow(const RECT& rect) {
  return {narrow(rect.left), narrow(rect.top), narrow(rect.right), narrow(rect.bottom)};
}
constexpr POINT widen(Point16 point) { return {point.x, point.y}; }
constexpr RECT widen(Rect16 rect) { return {rect.left, rect.top, rect.right, rect.bottom}; }

// A rectangle that the guest may leave out. It converts to Win32's pointer, which may be null.
class OptionalRect {
 public:
  explicit OptionalRect(const Bytes& guest) {
    if (!guest.is_null()) rect_ = widen(guest.load<Rect16>());
  }

  operator const RECT*() const { return rect_ ? &*rect_ : nullptr; }

 private:
  std::optional<RECT> rect_;
};

}  // namespace dosx::thunks

template <>
struct dosx::abi::Wire<dosx::thunks::OptionalRect> {
  static constexpr uint16_t size = sizeof(Far);
  static thunks::OptionalRect take(auto& /*context*/, Frame& frame) {
    return thunks::OptionalRect(frame.take_pointer());
  }
};

// By value, x is the low word.
template <>
struct dosx::abi::Wire<POINT> {
  static constexpr uint16_t size = sizeof(thunks::Point16);
  static POINT take(auto& /*context*/, Frame& frame) {
    return thunks::widen(std::bit_cast<thunks::Point16>(frame.take_dword()));
  }
  static void give(auto& /*context*/, Frame& frame, POINT point) {
    frame.give(std::bit_cast<uint32_t>(thunks::narrow(point)));
  }
};

template <>
struct dosx::abi::Wire<SIZE> {
  static void give(auto& /*context*/, Frame& frame, SIZE size) {
    frame.give(std::bit_cast<uint32_t>(thunks::narrow(size)));
  }
};
