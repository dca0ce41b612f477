#include "krnl16/resources.h"
#include "thunks/common/forward.h"
#include "thunks/user/exports.h"
#include "thunks/user/names.h"
#include "thunks/user/procedures.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

using krnl16::Handle;

#pragma pack(push, 1)

struct Class16 {
  uint16_t style;
  Far procedure;
  uint16_t class_extra, window_extra;
  Handle instance;
  uint16_t icon, cursor, background;
  Far menu, name;
};
static_assert(sizeof(Class16) == 26);

#pragma pack(pop)

ATOM register_class(Kernel& kernel, Handles& handles, FarPtr<Class16> pointer) {
  const Class16 own = pointer.get();
  const Text menu(kernel.at(own.menu));
  const Windows::Class record{class_name(Text(kernel.at(own.name))),
                              host_instance(kernel, own.instance),
                              own.menu == Far{} ? "" : krnl16::resource_name(menu), own.menu};
  if (own.procedure.is_null()) return 0;
  const WNDCLASSA native{.style = own.style,
                         .lpfnWndProc = kernel.part<Procedures>().window_procedure(own.procedure),
                         .cbClsExtra = own.class_extra,
                         .cbWndExtra = host_extra_bytes + own.window_extra,
                         .hInstance = record.module,
                         .hIcon = handles.widen<HICON>(own.icon),
                         .hCursor = handles.widen<HICON>(own.cursor),
                         .hbrBackground = handles.widen<HBRUSH>(own.background),
                         .lpszClassName = record.name.c_str()};
  const ATOM atom = RegisterClassA(&native);
  if (atom != 0) kernel.part<Windows>().classes[{atom, record.module}] = record;
  return atom;
}

uint16_t get_class_info(Kernel& kernel, Handles& handles, Handle instance, Text name,
                        FarPtr<Class16> out) {
  const std::string text = class_name(name);
  HINSTANCE module = instance == Handle::none ? nullptr : host_instance(kernel, instance);
  WNDCLASSA native{};
  const auto atom = static_cast<ATOM>(GetClassInfoA(module, text.c_str(), &native));
  if (atom == 0) return 0;
  const Windows::Class* record = kernel.part<Windows>().find_class(text, module);
  out.set({low_word(native.style),
           kernel.part<Procedures>().for_guest(native.lpfnWndProc, {atom, control_named(text)}),
           LOWORD(native.cbClsExtra),
           LOWORD(native.cbWndExtra - (record != nullptr ? host_extra_bytes : 0)),
           module_of(module), handles.narrow(native.hIcon), handles.narrow(native.hCursor),
           handles.narrow(native.hbrBackground), record != nullptr ? record->menu_name : Far{},
           name.address()});
  return atom;
}

bool unregister_class(Kernel& kernel, Text name, Handle instance) {
  const std::string text = class_name(name);
  HINSTANCE module = host_instance(kernel, instance);
  auto& windows = kernel.part<Windows>();
  const Windows::Class* record = windows.find_class(text, module);
  if (UnregisterClassA(text.c_str(), module) == 0) return false;
  std::erase_if(windows.classes, [&](const auto& each) { return &each.second == record; });
  return true;
}

std::optional<Family> family_at(int index) {
  if (index == GCLP_HBRBACKGROUND) return Family::gdi;
  if (index == GCLP_HCURSOR || index == GCLP_HICON) return Family::icon;
  return std::nullopt;
}

uint16_t get_class_word(Kernel& kernel, Handles& handles, HWND window, int16_t index) {
  if (index >= 0) return GetClassWord(window, index);
  const ULONG_PTR value = GetClassLongPtrA(window, index);
  if (const auto family = family_at(index))
    return handles.narrow(*family, std::bit_cast<void*>(value));
  if (index == GCL_CBWNDEXTRA && has_guest_class(kernel, window))
    return LOWORD(value - host_extra_bytes);
  return index == GCLP_HMODULE ? HIWORD(value) : LOWORD(value);
}

uint16_t set_class_word(Kernel& kernel, Handles& handles, HWND window, int16_t index,
                        uint16_t value) {
  if (index >= 0) return SetClassWord(window, index, value);
  const uint16_t old = get_class_word(kernel, handles, window, index);
  if (const auto family = family_at(index)) {
    SetClassLongPtrA(window, index, reinterpret_cast<LONG_PTR>(handles.widen(*family, value)));
  } else if (index == GCL_STYLE) {
    SetClassLongPtrA(window, index, value);
  }
  return old;
}

uint32_t get_class_long(Procedures& procedures, HWND window, int16_t index) {
  if (index != GCLP_WNDPROC) return index >= 0 ? GetClassLongA(window, index) : 0;
  return procedures
      .for_guest(std::bit_cast<WNDPROC>(GetClassLongPtrA(window, index)), HostClass::of(window))
      .value();
}

uint32_t set_class_long(Procedures& procedures, HWND window, int16_t index, uint32_t value) {
  if (index >= 0) return SetClassLongA(window, index, static_cast<LONG>(value));
  const uint32_t old = get_class_long(procedures, window, index);
  if (const WNDPROC procedure =
          index == GCLP_WNDPROC ? procedures.window_procedure(Far::of(value), HostClass::of(window))
                                : nullptr) {
    SetClassLongPtrA(window, index, reinterpret_cast<LONG_PTR>(procedure));
  }
  return old;
}

}  // namespace

Exports class_exports() {
  return {
      far_pascal(57, "RegisterClass", register_class),
      far_pascal(58, "GetClassName",
                 [](HWND window, Bytes out, uint16_t room) {
                   return put_name(out, room, std::bind_front(GetClassNameA, window));
                 }),
      far_pascal(129, "GetClassWord", get_class_word),
      far_pascal(130, "SetClassWord", set_class_word),
      far_pascal(131, "GetClassLong", get_class_long),
      far_pascal(132, "SetClassLong", set_class_long),
      far_pascal(403, "UnregisterClass", unregister_class),
      far_pascal(404, "GetClassInfo", get_class_info),
  };
}

}  // namespace dosx::thunks::user
