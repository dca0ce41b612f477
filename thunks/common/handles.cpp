#include "thunks/common/handles.h"

#include <numeric>

namespace dosx::thunks {
namespace {

// Names are even and positive, as Windows' own mostly are, and clear of the small numbers that
// programs mix with them.
constexpr uint16_t first_name = 0x0400;
constexpr uint16_t name_step = 2;
constexpr uint16_t name_count = (0x8000 - first_name) / name_step;

bool stands_for_itself(Family family, uintptr_t value) {
  constexpr uintptr_t first_object = 32;
  if (family == Family::window && value == UINT16_MAX) return true;
  return value == 0 ||
         (value < first_object && (family == Family::gdi || family == Family::window));
}

// Only 32 bits of a handle count: messages carry them with and without their sign extended.
uint64_t key_of(Family family, void* native) {
  return uint64_t{static_cast<uint8_t>(family)} << 32U |
         static_cast<uint32_t>(reinterpret_cast<uintptr_t>(native));
}

bool is_live_icon(HICON icon) {
  ICONINFO info{};
  if (GetIconInfo(icon, &info) == 0) return false;
  DeleteObject(info.hbmMask);
  DeleteObject(info.hbmColor);
  return true;
}

bool is_live(Family family, void* native) {
  switch (family) {
    case Family::gdi: return GetObjectType(native) != 0;
    case Family::window: return IsWindow(static_cast<HWND>(native)) != 0;
    case Family::menu: return IsMenu(static_cast<HMENU>(native)) != 0;
    case Family::icon: return is_live_icon(static_cast<HICON>(native));
    case Family::accelerators:
      return CopyAcceleratorTableA(static_cast<HACCEL>(native), nullptr, 0) != 0;
    default: return true;
  }
}

}  // namespace

Handles::Handles(Kernel& /*kernel*/) : entries_(name_count), free_(name_count) {
  std::iota(free_.begin(), free_.end(), uint16_t{0});
}

uint16_t Handles::narrow(Family family, void* native) {
  const auto value = reinterpret_cast<uintptr_t>(native);
  if (stands_for_itself(family, value)) return static_cast<uint16_t>(value);
  auto found = indices_.find(key_of(family, native));
  if (found == indices_.end()) {
    if (free_.empty()) reclaim();
    if (free_.empty()) return 0;
    found = indices_.emplace(key_of(family, native), free_.front()).first;
    entries_[free_.front()] = {native, family};
    free_.pop_front();
  }
  return static_cast<uint16_t>(first_name + found->second * name_step);
}

void* Handles::widen(Family family, uint16_t word) const {
  if (stands_for_itself(family, word)) return ULongToHandle(word);
  if (word < first_name || word % name_step != 0) return nullptr;
  const size_t index = (word - size_t{first_name}) / name_step;
  return index < name_count && entries_[index].family == family ? entries_[index].native : nullptr;
}

void Handles::forget(Family family, void* native) {
  const auto found = indices_.find(key_of(family, native));
  if (found == indices_.end()) return;
  entries_[found->second] = {};
  free_.push_back(found->second);
  indices_.erase(found);
}

void Handles::reclaim() {
  for (const Entry entry : entries_) {
    if (!is_live(entry.family, entry.native)) forget(entry.family, entry.native);
  }
}

}  // namespace dosx::thunks
