#include "krnl16/ansi.h"
#include "thunks/common/forward.h"
#include "thunks/common/guest_memory.h"
#include "thunks/user/exports.h"
#include "thunks/user/host_classes.h"
#include "thunks/user/message_structures.h"
#include "thunks/user/names.h"
#include "thunks/user/resources.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

using krnl16::Handle;

struct Placement16 {
  using Host = WINDOWPLACEMENT;
  uint16_t length, flags, show;
  Point16 minimized, maximized;
  Rect16 normal;

  void pair(Host& host, const auto& copy) {
    length = sizeof(Placement16);
    host.length = sizeof(Host);
    copy(flags, host.flags);
    copy(show, host.showCmd);
    copy(minimized, host.ptMinPosition);
    copy(maximized, host.ptMaxPosition);
    copy(normal, host.rcNormalPosition);
  }
};
static_assert(sizeof(Placement16) == 22);

HWND create_window_ex(Kernel& kernel, uint32_t extended_style, Text kind, Text title,
                      uint32_t style, int16_t x, int16_t y, int16_t width, int16_t height,
                      HWND parent, uint16_t menu, Handle instance, Far parameter) {
  constexpr uint32_t known_extended_styles = 0x3F;
  auto& windows = kernel.part<Windows>();
  auto& handles = kernel.part<Handles>();
  const std::string name = class_name(kind);
  const std::string text = title.is_null() && title.address().offset != 0
                               ? '#' + std::to_string(title.address().offset)
                               : title.or_empty();
  HINSTANCE module = host_instance(kernel, instance);
  const Windows::Class* record = windows.find_class(name, module);
  const bool is_mdi_client = krnl16::ansi_upper(name) == "MDICLIENT";
  if (!is_mdi_client && !may_create(kernel, name, module)) return nullptr;

  const bool is_child = (style & (WS_CHILD | WS_POPUP)) == WS_CHILD;
  HMENU native_menu = is_child ? static_cast<HMENU>(LongToHandle(static_cast<int16_t>(menu)))
                               : handles.widen<HMENU>(menu);
  if (!is_child && native_menu == nullptr && record != nullptr) {
    native_menu = load_menu(kernel, module_of(record->module), record->menu);
  }
  Windows::Creation creation{.guest_parameter = parameter.value()};
  if (is_mdi_client) {
    const auto [window_menu, first_child] = kernel.at(parameter).load<std::array<uint16_t, 2>>();
    creation.mdi_client = {handles.widen<HMENU>(window_menu), first_child};
  }
  windows.new_instance = instance;
  const Windows::Creation* outer = std::exchange(windows.creation, &creation);
  HWND window = CreateWindowExA(extended_style & known_extended_styles, name.c_str(), text.c_str(),
                                safe_style(control_named(name), style), widen_place(x),
                                widen_place(y), widen_place(width), widen_place(height), parent,
                                native_menu, module, &creation);
  windows.creation = outer;
  return window;
}

bool destroy_window(Handles& handles, HWND window) {
  if (DestroyWindow(window) == 0) return false;
  handles.forget(window);
  return true;
}

bool enumerate(Kernel& kernel, const std::vector<HWND>& windows, Far procedure, uint32_t data) {
  return std::ranges::all_of(windows, [&](HWND window) {
    return IsWindow(window) == 0 ||
           low_word(kernel.bridge.call_back(procedure, {kernel.part<Handles>().narrow(window),
                                                        high_word(data), low_word(data)})) != 0;
  });
}

bool enum_children(Kernel& kernel, HWND parent, Far procedure, uint32_t data) {
  std::vector<HWND> all;
  const auto list = reinterpret_cast<LPARAM>(&all);
  // Wine does not take a null parent for the desktop.
  parent != nullptr ? EnumChildWindows(parent, collect_window, list)
                    : EnumWindows(collect_window, list);
  return !all.empty() && enumerate(kernel, all, procedure, data);
}

bool enum_task_windows(Kernel& kernel, Windows& windows, Handle task, Far procedure,
                       uint32_t data) {
  std::vector<HWND> all = windows.top_level();
  std::erase_if(all, [&](HWND window) { return windows.owner_of(window)->handle != task; });
  return enumerate(kernel, all, procedure, data);
}

HWND find_window(Text kind, Text title) {
  return FindWindowA(kind.address() == Far{} ? nullptr : class_name(kind).c_str(),
                     title.is_null() ? nullptr : title.text().c_str());
}

bool set_window_pos(Handles& handles, HWND window, uint16_t after, int16_t x, int16_t y,
                    int16_t width, int16_t height, uint16_t flags) {
  return SetWindowPos(window, widen_order(handles, after), x, y, width, height, flags) != 0;
}

void map_window_points(HWND from, HWND to, Bytes points, uint16_t count) {
  POINT shift{};
  MapWindowPoints(from, to, &shift, 1);
  std::vector<Point16> all = read_array<Point16>(points, count);
  for (Point16& point : all) point = narrow(POINT{point.x + shift.x, point.y + shift.y});
  write_array(points, all);
}

}  // namespace

Exports window_exports() {
  using Word = uint16_t;
  using Short = int16_t;
  return {
      forward(28, "ClientToScreen", ClientToScreen),
      forward(29, "ScreenToClient", ScreenToClient),
      forward(30, "WindowFromPoint", WindowFromPoint),
      forward(31, "IsIconic", IsIconic),
      forward(32, "GetWindowRect", GetWindowRect),
      forward(33, "GetClientRect", GetClientRect),
      forward(34, "EnableWindow", EnableWindow),
      forward(35, "IsWindowEnabled", IsWindowEnabled),
      far_pascal(36, "GetWindowText",
                 [](HWND window, Bytes out, Word room) {
                   return put_name(out, room, std::bind_front(GetWindowTextA, window));
                 }),
      forward(37, "SetWindowText", SetWindowTextA),
      forward(38, "GetWindowTextLength", GetWindowTextLengthA),
      far_pascal(41, "CreateWindow",
                 [](Kernel& k, Text kind, Text title, uint32_t style, Short x, Short y, Short width,
                    Short height, HWND parent, Word menu, Handle instance, Far parameter) {
                   return create_window_ex(k, 0, kind, title, style, x, y, width, height, parent,
                                           menu, instance, parameter);
                 }),
      forward(42, "ShowWindow", ShowWindow),
      forward(43, "CloseWindow", CloseWindow),
      forward(44, "OpenIcon", OpenIcon),
      forward(45, "BringWindowToTop", BringWindowToTop),
      forward(46, "GetParent", GetParent),
      forward(47, "IsWindow", IsWindow),
      forward(48, "IsChild", IsChild),
      forward(49, "IsWindowVisible", IsWindowVisible),
      far_pascal(50, "FindWindow", find_window),
      forward(52, "AnyPopup", AnyPopup),
      far_pascal(53, "DestroyWindow", destroy_window),
      far_pascal(54, "EnumWindows",
                 [](Kernel& k, Far procedure, uint32_t data) {
                   return enum_children(k, nullptr, procedure, data);
                 }),
      far_pascal(55, "EnumChildWindows", enum_children),
      forward(56, "MoveWindow", MoveWindow),
      forward(59, "SetActiveWindow", SetActiveWindow),
      forward(60, "GetActiveWindow", GetActiveWindow),
      forward(102, "AdjustWindowRect", AdjustWindowRect),
      forward(105, "FlashWindow", FlashWindow),
      forward(170, "ArrangeIconicWindows", ArrangeIconicWindows),
      forward(172, "SwitchToThisWindow", SwitchToThisWindow),
      forward(191, "ChildWindowFromPoint", ChildWindowFromPoint),
      far_pascal(224, "GetWindowTask",
                 [](Windows& windows, HWND window) {
                   const krnl16::Task* owner = windows.owner_of(window);
                   return owner != nullptr ? owner->handle : Handle::none;
                 }),
      far_pascal(225, "EnumTaskWindows", enum_task_windows),
      forward(229, "GetTopWindow", GetTopWindow),
      forward(230, "GetNextWindow", GetWindow),
      far_pascal(232, "SetWindowPos", set_window_pos),
      forward(233, "SetParent", SetParent),
      far_pascal(258, "MapWindowPoints", map_window_points),
      // Each window moves at once, which ends in the same layout.
      far_pascal(259, "BeginDeferWindowPos", [](Word) { return true; }),
      far_pascal(260, "DeferWindowPos",
                 [](Handles& handles, Word, HWND window, Word after, Short x, Short y, Short width,
                    Short height, Word flags) {
                   return set_window_pos(handles, window, after, x, y, width, height, flags);
                 }),
      far_pascal(261, "EndDeferWindowPos", [](Word batch) { return batch != 0; }),
      forward(262, "GetWindow", GetWindow),
      forward(265, "ShowOwnedPopups", ShowOwnedPopups),
      forward(272, "IsZoomed", IsZoomed),
      forward(278, "GetDesktopHwnd", GetDesktopWindow),
      forward(286, "GetDesktopWindow", GetDesktopWindow),
      forward(287, "GetLastActivePopup", GetLastActivePopup),
      far_pascal(370, "GetWindowPlacement",
                 [](Handles& handles, HWND window, FarPtr<Placement16> out) {
                   WINDOWPLACEMENT native{.length = sizeof(native)};
                   const bool is_there = GetWindowPlacement(window, &native) != 0;
                   out.set(narrow_structure<Placement16>(handles, native));
                   return is_there;
                 }),
      far_pascal(371, "SetWindowPlacement",
                 [](Handles& handles, HWND window, FarPtr<Placement16> placement) {
                   WINDOWPLACEMENT native{};
                   widen_structure(handles, placement.get(), native);
                   return SetWindowPlacement(window, &native) != 0;
                 }),
      far_pascal(452, "CreateWindowEx", create_window_ex),
      forward(454, "AdjustWindowRectEx", AdjustWindowRectEx),
  };
}

}  // namespace dosx::thunks::user
