#include "thunks/user/host_classes.h"

#include "dosx/platform/programs.h"
#include "krnl16/ansi.h"
#include "thunks/user/message_table.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

bool claim(Kernel& kernel, HWND window, HostClass by) {
  const uint32_t wanted = make_dword(static_cast<uint16_t>(by.control), by.atom);
  if (const uint32_t held = Windows::get(window, Note::host_class)) return held == wanted;
  if (kernel.part<Windows>().owner_of(window) == nullptr ||
      (!has_guest_class(kernel, window) && HostClass::of(window) != by)) {
    return false;
  }
  Windows::set(window, Note::host_class, wanted);
  return true;
}

void make_style_safe(HWND window, Control control, CREATESTRUCTA& how) {
  const auto safe = [&](LONG style) {
    return static_cast<LONG>(safe_style(control, static_cast<uint32_t>(style)));
  };
  how.style = safe(how.style);
  const LONG style = GetWindowLongA(window, GWL_STYLE);
  if (safe(style) != style) SetWindowLongA(window, GWL_STYLE, safe(style));
}

}  // namespace

HostClass HostClass::of(HWND window) {
  return {GetClassWord(window, GCW_ATOM), control_of(window)};
}

HostClass HostClass::dialog() { return {LOWORD(WC_DIALOG)}; }

bool has_guest_class(Kernel& kernel, HWND window) {
  const auto& windows = kernel.part<Windows>();
  const auto module = std::bit_cast<HINSTANCE>(GetClassLongPtrA(window, GCLP_HMODULE));
  return windows.classes.contains({GetClassWord(window, GCW_ATOM), module});
}

bool has_win16_class(Kernel& kernel, HWND window) {
  const std::string name = krnl16::ansi_upper(class_of(window));
  return has_guest_class(kernel, window) || control_named(name) != Control::none ||
         name.starts_with('#') || name == "SCROLLBAR" || name == "MDICLIENT" || name == "COMBOLBOX";
}

bool may_create(Kernel& kernel, const std::string& name, HINSTANCE module) {
  const std::string upper = krnl16::ansi_upper(name);
  return control_named(name) != Control::none || upper == "SCROLLBAR" || upper == "#32770" ||
         kernel.part<Windows>().find_class(name, module) != nullptr;
}

uint32_t safe_style(Control control, uint32_t style) {
  // Wine runs off the start of a line that cannot scroll and is already too wide, as it tries to
  // make an insertion fit.
  static const bool must_scroll = platform::host() == platform::Host::wine;
  // From 24H2 on, Windows 11 must not round the height of such a list, as otvdm has found.
  static const bool keeps_height = platform::windows_build() >= 26100;
  switch (control) {
    case Control::edit:
      return must_scroll && (style & ES_MULTILINE) == 0 ? style | ES_AUTOHSCROLL : style;
    case Control::combo:
      style &= ~uint32_t{CBS_UPPERCASE | CBS_LOWERCASE};
      return must_scroll ? style | CBS_AUTOHSCROLL : style;
    case Control::list:
      style &= ~uint32_t{LBS_NODATA | LBS_COMBOBOX};
      return keeps_height && (style & LBS_OWNERDRAWFIXED) != 0 ? style | LBS_NOINTEGRALHEIGHT
                                                               : style;
    default: return style;
  }
}

uint32_t pass_to_class(Kernel& kernel, const Message& message, HostClass of,
                       const Receiver& receiver) {
  HWND window = kernel.part<Handles>().widen<HWND>(message.window);
  if (!claim(kernel, window, of)) return pass_on(kernel, message, Control::none, DefWindowProcA);
  const HostMessage* original = kernel.part<InFlight>().original_of(message);
  if (original != nullptr && (original->number == WM_NCCREATE || original->number == WM_CREATE)) {
    make_style_safe(window, of.control, *pointer_in<CREATESTRUCTA>(original->lparam));
  }
  if (original != nullptr) {
    kernel.part<Windows>().remains.take_before(original->number, window, of.control, receiver);
  }
  // The private messages of Win32's other classes point at things.
  const bool is_private = message.number >= WM_USER && message.number < WM_APP;
  const bool is_known = of.control != Control::none || of == HostClass::dialog();
  if (is_private && !is_known && original == nullptr) return 0;
  return pass_on(kernel, message, of.control, receiver);
}

bool holds_items(HWND window) {
  const uint32_t held = Windows::get(window, Note::host_class);
  const Control control = held != 0 ? static_cast<Control>(high_word(held)) : control_of(window);
  return control == Control::list || control == Control::combo;
}

}  // namespace dosx::thunks::user
