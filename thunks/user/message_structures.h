#pragma once

#include "thunks/user/message_table.h"

// What messages point at. Each structure names its Win32 form, and pairs its fields with that one's
// in `pair`, which serves both directions.
namespace dosx::thunks::user {

// Copies a field to the guest's structure or from it.
template <bool to_guest>
struct FieldCopier {
  Handles& handles;

  template <typename Guest, typename Host>
  void operator()(Guest& guest, Host& host) const {
    if constexpr (to_guest) {
      if constexpr (std::is_pointer_v<Host>) {
        guest = handles.narrow(host);
      } else if constexpr (std::is_class_v<Host>) {
        guest = narrow(host);
      } else {
        guest = static_cast<Guest>(host);
      }
    } else if constexpr (std::is_pointer_v<Host>) {
      host = handles.widen<Host>(guest);
    } else if constexpr (std::is_class_v<Host>) {
      host = widen(guest);
    } else {
      host = static_cast<Host>(guest);
    }
  }
};

template <typename Guest>
Guest narrow_structure(Handles& handles, typename Guest::Host host) {
  Guest guest{};
  guest.pair(host, FieldCopier<true>{handles});
  return guest;
}

template <typename Guest>
void widen_structure(Handles& handles, Guest guest, typename Guest::Host& host) {
  guest.pair(host, FieldCopier<false>{handles});
}

// A double word where only words are aligned, to which a reference can still be bound.
struct Data16 {
  uint16_t low, high;

  Data16() = default;
  explicit Data16(ULONG_PTR value) : low(LOWORD(value)), high(HIWORD(value)) {}
  explicit operator ULONG_PTR() const { return make_dword(high, low); }
};

struct MinMax16 {
  using Host = MINMAXINFO;
  Point16 reserved, size, position, least_track, most_track;

  void pair(Host& host, const auto& copy) {
    copy(size, host.ptMaxSize);
    copy(position, host.ptMaxPosition);
    copy(least_track, host.ptMinTrackSize);
    copy(most_track, host.ptMaxTrackSize);
  }
};
static_assert(sizeof(MinMax16) == 20);

// HWND_TOPMOST and HWND_NOTOPMOST are small negative numbers.
inline HWND widen_order(Handles& handles, uint16_t after) {
  const auto number = static_cast<int16_t>(after);
  return number < 0 ? static_cast<HWND>(LongToHandle(number)) : handles.widen<HWND>(after);
}

struct Position16 {
  using Host = WINDOWPOS;
  uint16_t window, after;
  int16_t x, y, width, height;
  uint16_t flags;

  template <bool to_guest>
  void pair(Host& host, const FieldCopier<to_guest>& copy) {
    copy(window, host.hwnd);
    if constexpr (to_guest) {
      const LONG order = HandleToLong(host.hwndInsertAfter);
      after =
          order == -1 || order == -2 ? LOWORD(order) : copy.handles.narrow(host.hwndInsertAfter);
    } else {
      host.hwndInsertAfter = widen_order(copy.handles, after);
    }
    copy(x, host.x);
    copy(y, host.y);
    copy(width, host.cx);
    copy(height, host.cy);
    copy(flags, host.flags);
  }
};
static_assert(sizeof(Position16) == 14);

struct CalcSize16 {
  std::array<Rect16, 3> rects;
  Far position;
};

struct DrawItem16 {
  using Host = DRAWITEMSTRUCT;
  uint16_t type, control;
  int16_t item;
  uint16_t action, state, window, dc;
  Rect16 rect;
  Data16 data;

  void pair(Host& host, const auto& copy) {
    constexpr uint16_t known_states = 0x1F;
    copy(type, host.CtlType);
    copy(control, host.CtlID);
    copy(item, host.itemID);
    copy(action, host.itemAction);
    copy(state, host.itemState);
    state &= known_states;
    if (type == ODT_MENU) {
      auto* menu = reinterpret_cast<HMENU>(host.hwndItem);
      copy(window, menu);
      host.hwndItem = reinterpret_cast<HWND>(menu);
    } else {
      copy(window, host.hwndItem);
    }
    copy(dc, host.hDC);
    copy(rect, host.rcItem);
    copy(data, host.itemData);
  }
};
static_assert(sizeof(DrawItem16) == 26);

struct MeasureItem16 {
  using Host = MEASUREITEMSTRUCT;
  uint16_t type, control, item, width, height;
  Data16 data;

  void pair(Host& host, const auto& copy) {
    copy(type, host.CtlType);
    copy(control, host.CtlID);
    copy(item, host.itemID);
    copy(width, host.itemWidth);
    copy(height, host.itemHeight);
    copy(data, host.itemData);
  }
};
static_assert(sizeof(MeasureItem16) == 14);

struct DeleteItem16 {
  using Host = DELETEITEMSTRUCT;
  uint16_t type, control, item, window;
  Data16 data;

  void pair(Host& host, const auto& copy) {
    copy(type, host.CtlType);
    copy(control, host.CtlID);
    copy(item, host.itemID);
    copy(window, host.hwndItem);
    copy(data, host.itemData);
  }
};
static_assert(sizeof(DeleteItem16) == 12);

struct CompareItem16 {
  using Host = COMPAREITEMSTRUCT;
  uint16_t type, control, window;
  int16_t first;
  Data16 first_data;
  int16_t second;
  Data16 second_data;

  void pair(Host& host, const auto& copy) {
    copy(type, host.CtlType);
    copy(control, host.CtlID);
    copy(window, host.hwndItem);
    copy(first, host.itemID1);
    copy(first_data, host.itemData1);
    copy(second, host.itemID2);
    copy(second_data, host.itemData2);
  }
};
static_assert(sizeof(CompareItem16) == 18);

// Calls `action` with an empty structure of the kind that `shape` stands for, if it is one of
// these.
template <typename Action>
auto with_structure(Shape shape, const Action& action)
    -> std::optional<decltype(action(MinMax16{}))> {
  switch (shape) {
    case Shape::min_max: return action(MinMax16{});
    case Shape::position: return action(Position16{});
    case Shape::draw_item: return action(DrawItem16{});
    case Shape::measure_item: return action(MeasureItem16{});
    case Shape::delete_item: return action(DeleteItem16{});
    case Shape::compare_item: return action(CompareItem16{});
    default: return std::nullopt;
  }
}

inline bool is_answered_in_place(UINT number) {
  return number == WM_GETMINMAXINFO || number == WM_WINDOWPOSCHANGING || number == WM_MEASUREITEM;
}

// CW_USEDEFAULT is the least number on both sides.
constexpr int widen_place(int16_t value) { return value == INT16_MIN ? CW_USEDEFAULT : value; }

#pragma pack(push, 1)

struct Create16 {
  uint32_t parameter;
  krnl16::Handle instance;
  uint16_t menu, parent;
  int16_t height, width, y, x;
  uint32_t style;
  Far name, class_name;
  uint32_t extended_style;
};
static_assert(sizeof(Create16) == 34);

struct MdiCreate16 {
  Far class_name, title;
  krnl16::Handle instance;
  int16_t x, y, width, height;
  uint32_t style, parameter;
};
static_assert(sizeof(MdiCreate16) == 26);

#pragma pack(pop)

}  // namespace dosx::thunks::user
