#pragma once

#include "thunks/user/messages.h"

// Win32's controls and dialogs keep pointers in a window's extra bytes, and trust them. So a window
// is served by the procedure of one such class at most, and a guest never sees those bytes.
namespace dosx::thunks::user {

// The guest's own extra bytes follow these in the windows of its classes.
inline constexpr int host_extra_bytes = 128;

struct HostClass {
  ATOM atom = 0;
  Control control = Control::none;

  static HostClass of(HWND window);
  static HostClass dialog();
  auto operator<=>(const HostClass&) const = default;
};

bool has_guest_class(Kernel& kernel, HWND window);
// That, or one that Windows 3.1 has. Windows makes others on a program's thread, for input methods
// and within its own dialogs.
bool has_win16_class(Kernel& kernel, HWND window);
// Whether a guest may make a window of the class. Win32 has many whose messages nothing could
// check.
bool may_create(Kernel& kernel, const std::string& name, HINSTANCE module);
// One that the host's control can bear. Some bits had no meaning yet, and now make it take items
// for pointers.
uint32_t safe_style(Control control, uint32_t style);

// pass_on(), for the procedure of a class. The first to ask for a window of a guest's class gets
// it. The window of another gets the default treatment.
uint32_t pass_to_class(Kernel& kernel, const Message& message, HostClass of,
                       const Receiver& receiver);
// Whether the window is a list box or a combo box, or is built on one.
bool holds_items(HWND window);

}  // namespace dosx::thunks::user
