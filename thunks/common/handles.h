#pragma once

#include <deque>
#include <unordered_map>

#include "thunks/common/win32.h"

namespace dosx::thunks {

// Win32 handles of different families can have the same value.
enum class Family : uint8_t { gdi, window, menu, icon, accelerators, deferred_positions, hook };

template <typename T>
inline constexpr std::optional<Family> family_of;
template <typename T>
requires std::is_same_v<T, HGDIOBJ> || std::is_same_v<T, HDC> || std::is_same_v<T, HPEN> ||
    std::is_same_v<T, HBRUSH> || std::is_same_v<T, HFONT> || std::is_same_v<T, HBITMAP> ||
    std::is_same_v<T, HRGN> || std::is_same_v<T, HPALETTE>
inline constexpr std::optional<Family> family_of<T> = Family::gdi;
template <>
inline constexpr std::optional<Family> family_of<HWND> = Family::window;
template <>
inline constexpr std::optional<Family> family_of<HMENU> = Family::menu;
template <>
inline constexpr std::optional<Family> family_of<HICON> = Family::icon;  // And HCURSOR.
template <>
inline constexpr std::optional<Family> family_of<HACCEL> = Family::accelerators;
template <>
inline constexpr std::optional<Family> family_of<HHOOK> = Family::hook;

// A bare HANDLE is HGDIOBJ to the compiler. Any other must name its family.
template <typename T>
concept Mapped = family_of<T>
.has_value();

// The 16-bit names of Win32's handles. An object gets its name when the guest first sees it. Those
// that Win32 destroys unseen, such as a window's menu, lose theirs when names run out.
//
// Numbers below 32 stand for themselves (HWND_BOTTOM, COLOR_WINDOW + 1), as does HWND_BROADCAST.
class Handles {
 public:
  explicit Handles(Kernel& kernel);

  // 0 if every name belongs to a live object.
  uint16_t narrow(Family family, void* native);
  // Null for what is no handle of this family.
  void* widen(Family family, uint16_t word) const;
  // Frees the name of an object that has been destroyed.
  void forget(Family family, void* native);

  template <Mapped T>
  uint16_t narrow(T native) {
    return narrow(*family_of<T>, native);
  }
  template <Mapped T>
  T widen(uint16_t word) const {
    return static_cast<T>(widen(*family_of<T>, word));
  }
  template <Mapped T>
  void forget(T native) {
    forget(*family_of<T>, native);
  }

 private:
  struct Entry {
    void* native = nullptr;
    Family family{};
  };

  void reclaim();

  std::vector<Entry> entries_;
  std::unordered_map<uint64_t, uint16_t> indices_;
  // Oldest first, so that a stale name stays invalid for as long as it can.
  std::deque<uint16_t> free_;
};

}  // namespace dosx::thunks

namespace dosx::abi {

template <thunks::Mapped T>
struct Wire<T> {
  static constexpr uint16_t size = sizeof(uint16_t);
  static T take(krnl16::Kernel& kernel, Frame& frame) {
    return kernel.part<thunks::Handles>().widen<T>(frame.take_word());
  }
  static void give(krnl16::Kernel& kernel, Frame& frame, T native) {
    frame.give(kernel.part<thunks::Handles>().narrow(native));
  }
};

}  // namespace dosx::abi
