// The words, longs and properties of a window.

#include "thunks/user/exports.h"
#include "thunks/user/procedures.h"
#include "thunks/user/stack_space.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

// Where a dialog's procedure and its owner's data lie in Windows 3.1.
constexpr int guest_dialog_procedure = 4;
constexpr int guest_dialog_data = 8;
// The guest's properties cannot be taken for those of Win32 or of dosx.
constexpr std::string_view property_prefix = "16.";

bool is_dialog(HWND window) { return Windows::get(window, Note::is_dialog) != 0; }

// Empty for bytes that are Win32's.
std::optional<int> extra_index(Kernel& kernel, HWND window, int index) {
  if (index == DWLP_MSGRESULT && is_dialog(window)) return index;
  if (has_guest_class(kernel, window)) return host_extra_bytes + index;
  if (!is_dialog(window) || index < guest_dialog_data || index >= guest_dialog_data + 4) return {};
  return index - guest_dialog_data + int{DWLP_USER};
}

uint16_t get_window_word(Kernel& kernel, HWND window, int16_t index) {
  auto& handles = kernel.part<Handles>();
  switch (index) {
    case GWLP_HINSTANCE: return word_of(kernel.part<Windows>().instance_of(window));
    case GWLP_HWNDPARENT:
      return handles.narrow(std::bit_cast<HWND>(GetWindowLongPtrA(window, index)));
    case GWLP_ID:
      return (GetWindowLongA(window, GWL_STYLE) & WS_CHILD) != 0 ? LOWORD(GetDlgCtrlID(window))
                                                                 : handles.narrow(GetMenu(window));
    default: break;
  }
  const std::optional<int> place = index >= 0 ? extra_index(kernel, window, index) : std::nullopt;
  return place ? GetWindowWord(window, *place) : 0;
}

uint16_t set_window_word(Kernel& kernel, HWND window, int16_t index, uint16_t value) {
  const uint16_t old = get_window_word(kernel, window, index);
  if (index == GWLP_HINSTANCE) {
    Windows::set(window, Note::instance, value);
  } else if (index == GWLP_HWNDPARENT) {
    SetWindowLongPtrA(window, index,
                      reinterpret_cast<LONG_PTR>(kernel.part<Handles>().widen<HWND>(value)));
  } else if (index == GWLP_ID) {
    SetWindowLongPtrA(window, index, static_cast<int16_t>(value));
  } else if (const auto place = index >= 0 ? extra_index(kernel, window, index) : std::nullopt) {
    SetWindowWord(window, *place, value);
  }
  return old;
}

std::optional<int> long_index(Kernel& kernel, HWND window, int index) {
  if (index == GWL_STYLE || index == GWL_EXSTYLE) return index;
  return index >= 0 ? extra_index(kernel, window, index) : std::nullopt;
}

uint32_t get_window_long(Kernel& kernel, HWND window, int16_t index) {
  auto& procedures = kernel.part<Procedures>();
  if (index == GWLP_WNDPROC) {
    return procedures
        .for_guest(std::bit_cast<WNDPROC>(GetWindowLongPtrA(window, index)), HostClass::of(window))
        .value();
  }
  if (index == guest_dialog_procedure && is_dialog(window)) {
    return procedures.origin_of(GetWindowLongPtrA(window, DWLP_DLGPROC)).value();
  }
  const std::optional<int> place = long_index(kernel, window, index);
  return place ? static_cast<uint32_t>(GetWindowLongA(window, *place)) : 0;
}

uint32_t set_window_long(Kernel& kernel, HWND window, int16_t index, uint32_t value) {
  auto& procedures = kernel.part<Procedures>();
  const uint32_t old = get_window_long(kernel, window, index);
  if (index == GWLP_WNDPROC) {
    if (const WNDPROC procedure =
            procedures.window_procedure(Far::of(value), HostClass::of(window))) {
      SetWindowLongPtrA(window, index, reinterpret_cast<LONG_PTR>(procedure));
    }
  } else if (index == guest_dialog_procedure && is_dialog(window)) {
    SetWindowLongPtrA(window, DWLP_DLGPROC,
                      reinterpret_cast<LONG_PTR>(procedures.dialog_procedure(Far::of(value))));
  } else if (index == GWL_STYLE && holds_items(window)) {
    // The control goes by the styles that it was made with, and they say whether items are
    // pointers.
    SetWindowLongA(window, index, static_cast<LONG>(make_dword(high_word(value), low_word(old))));
  } else if (const std::optional<int> place = long_index(kernel, window, index)) {
    SetWindowLongA(window, *place, static_cast<LONG>(value));
  }
  return old;
}

std::string property_name(const Text& name) {
  return std::string(property_prefix) +
         (name.is_null() ? '#' + std::to_string(name.address().offset) : name.text());
}

uint16_t property_word(HANDLE value) { return low_word(HandleToULong(value)); }

int16_t enum_props(Kernel& kernel, HWND window, Far procedure) {
  using Found = std::vector<std::pair<std::string, uint16_t>>;
  Found found;
  const auto collect = [](HWND, LPSTR name, HANDLE value, ULONG_PTR list) -> BOOL {
    if (!IS_INTRESOURCE(name) && std::string_view(name).starts_with(property_prefix)) {
      std::bit_cast<Found*>(list)->emplace_back(name + property_prefix.size(),
                                                property_word(value));
    }
    return TRUE;
  };
  EnumPropsExA(window, collect, reinterpret_cast<LPARAM>(&found));
  int16_t result = -1;
  for (const auto& [name, value] : found) {
    StackSpace stack(kernel);
    const Far text = stack.push_text(name);
    result = static_cast<int16_t>(kernel.bridge.call_back(
        procedure,
        {kernel.part<Handles>().narrow(window), text.selector.value, text.offset, value}));
    if (result == 0) break;
  }
  return result;
}

}  // namespace

Exports window_data_exports() {
  return {
      far_pascal(24, "RemoveProp",
                 [](HWND window, Text name) {
                   return property_word(RemovePropA(window, property_name(name).c_str()));
                 }),
      far_pascal(25, "GetProp",
                 [](HWND window, Text name) {
                   return property_word(GetPropA(window, property_name(name).c_str()));
                 }),
      far_pascal(26, "SetProp",
                 [](HWND window, Text name, uint16_t value) {
                   return SetPropA(window, property_name(name).c_str(), ULongToHandle(value)) != 0;
                 }),
      far_pascal(27, "EnumProps", enum_props),
      far_pascal(133, "GetWindowWord", get_window_word),
      far_pascal(134, "SetWindowWord", set_window_word),
      far_pascal(135, "GetWindowLong", get_window_long),
      far_pascal(136, "SetWindowLong", set_window_long),
  };
}

}  // namespace dosx::thunks::user
