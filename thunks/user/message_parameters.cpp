// A message's parameters, repacked as its row in the table says.

#include "thunks/user/message_table.h"
#include "thunks/user/procedures.h"

namespace dosx::thunks::user {
namespace {

bool can_measure_text(WPARAM context) {
  const DWORD type = GetObjectType(std::bit_cast<HGDIOBJ>(context));
  return type == OBJ_DC || type == OBJ_MEMDC;
}

// Where Win32 would take a guest's message otherwise than Windows 3.1 did.
HostMessage adapted(HostMessage message) {
  switch (message.number) {
    case WM_HSCROLL:
    case WM_VSCROLL:
      if (LOWORD(message.wparam) != EM_GETTHUMB) break;
      [[fallthrough]];
    case EM_GETTHUMB: {
      // Wine divides by zero to find the thumb of a scroll bar that is not there.
      constexpr LONG bars = WS_HSCROLL | WS_VSCROLL;
      if ((GetWindowLongA(message.window, GWL_STYLE) & bars) != bars) message.number = WM_NULL;
      break;
    }
    case WM_NCPAINT: message.wparam = 1; break;  // The whole frame.
    case WM_PAINT:
      // An edit control would keep the failed measurements, and use them later.
      if (!can_measure_text(message.wparam)) message.wparam = 0;
      break;
    case EM_GETSEL:
    case CB_GETEDITSEL:
      message.wparam = 0;
      break;  // In Win32 it is a pointer.
    // Programs count on the repainting that the Font dialog's closing once caused.
    case WM_SETFONT: message.lparam = TRUE; break;
    // Win32 divides by it.
    case LB_SETCOLUMNWIDTH: message.wparam = std::max<WPARAM>(message.wparam, 1); break;
    case EM_REPLACESEL: message.wparam = TRUE; break;  // It can be undone.
    default: message.number = feigned_number(message.number);
  }
  return message;
}

bool names_a_child(uint16_t event) { return event == WM_CREATE || event == WM_DESTROY; }
bool names_a_popup(uint16_t flags) { return (flags & MF_POPUP) != 0 && flags != UINT16_MAX; }

}  // namespace

uint32_t narrow_value(Handles& handles, Value kind, uint64_t value) {
  void* const handle = std::bit_cast<void*>(value);
  switch (kind) {
    case Value::window: return handles.narrow(Family::window, handle);
    case Value::menu: return handles.narrow(Family::menu, handle);
    case Value::gdi: return handles.narrow(Family::gdi, handle);
    case Value::icon: return handles.narrow(Family::icon, handle);
    default: return static_cast<uint32_t>(value);
  }
}

uint64_t widen_value(Handles& handles, Value kind, uint32_t value) {
  const uint16_t word = low_word(value);
  const auto handle = [&](Family family) {
    return std::bit_cast<uint64_t>(handles.widen(family, word));
  };
  switch (kind) {
    case Value::word: return static_cast<uint64_t>(static_cast<int16_t>(word));
    case Value::index: return word == UINT16_MAX ? UINT64_MAX : word;
    case Value::window: return handle(Family::window);
    case Value::menu: return handle(Family::menu);
    case Value::gdi: return handle(Family::gdi);
    case Value::icon: return handle(Family::icon);
    default: return static_cast<uint64_t>(static_cast<int32_t>(value));
  }
}

Message narrow_parameters(Kernel& kernel, const MessageRow& row, const HostMessage& message) {
  auto& handles = kernel.part<Handles>();
  const auto named = [&](Value kind, auto value) {
    return low_word(narrow_value(handles, kind, static_cast<uint64_t>(value)));
  };
  Message out{handles.narrow(message.window), row.guest, named(row.wparam, message.wparam),
              static_cast<uint32_t>(message.lparam)};
  const uint16_t extra = HIWORD(message.wparam);
  const auto window = [&] { return named(Value::window, message.lparam); };
  if (row.host == WM_NEXTDLGCTL && message.lparam != 0)
    out.wparam = named(Value::window, message.wparam);
  switch (row.shape) {
    case Shape::plain: break;
    case Shape::window: out.lparam = window(); break;
    case Shape::parent_notify:
      if (!names_a_child(out.wparam)) break;
      [[fallthrough]];
    case Shape::window_first: out.lparam = make_dword(extra, window()); break;
    case Shape::window_last: out.lparam = make_dword(window(), extra); break;
    case Shape::menu_select:
      if (names_a_popup(extra)) {
        out.wparam = handles.narrow(GetSubMenu(std::bit_cast<HMENU>(message.lparam), out.wparam));
      }
      [[fallthrough]];
    case Shape::menu_last:
      out.lparam = make_dword(named(Value::menu, message.lparam), extra);
      break;
    case Shape::control_color: {
      // CTLCOLOR_MSGBOX is 0, and the rest are in the same order on both sides.
      out.lparam = make_dword(low_word(message.number - WM_CTLCOLORMSGBOX), window());
      break;
    }
    case Shape::timer:
      out.lparam = kernel.part<Procedures>().origin_of(message.lparam).value();
      break;
    case Shape::mdi_activate:
      out.wparam = window() == out.window ? 1 : 0;
      out.lparam = make_dword(named(Value::window, message.wparam), window());
      break;
    case Shape::selection:
      if (row.host == EM_SETSEL)
        out.lparam = make_dword(LOWORD(message.lparam), std::exchange(out.wparam, 0));
      break;
    case Shape::line_scroll:
      out.lparam = make_dword(std::exchange(out.wparam, 0), LOWORD(message.lparam));
      break;
    default: out.lparam = 0;
  }
  return out;
}

HostMessage widen_parameters(Kernel& kernel, const MessageRow& row, const Message& message) {
  auto& handles = kernel.part<Handles>();
  const auto value = [&](Value kind, uint16_t word) {
    return static_cast<LPARAM>(widen_value(handles, kind, word));
  };
  const uint16_t low = low_word(message.lparam);
  const uint16_t high = high_word(message.lparam);
  HostMessage out = adapted({handles.widen<HWND>(message.window), row.host,
                             widen_value(handles, row.wparam, message.wparam), message.lparam});
  const auto set = [&](auto wparam, LPARAM lparam) {
    out.wparam = static_cast<WPARAM>(wparam);
    out.lparam = lparam;
  };
  if (row.host == WM_NEXTDLGCTL && low != 0) set(value(Value::window, message.wparam), 1);
  switch (row.shape) {
    case Shape::plain: break;
    case Shape::window: out.lparam = value(Value::window, low); break;
    case Shape::parent_notify:
      if (!names_a_child(message.wparam)) break;
      [[fallthrough]];
    case Shape::window_first:
      set(make_dword(high, message.wparam), value(Value::window, low));
      break;
    case Shape::window_last:
      set(make_dword(low, message.wparam), value(Value::window, high));
      break;
    case Shape::menu_select:
    case Shape::menu_last: set(make_dword(low, message.wparam), value(Value::menu, high)); break;
    case Shape::control_color:
      out.number += std::min<UINT>(high, CTLCOLOR_STATIC);
      out.lparam = value(Value::window, low);
      break;
    case Shape::timer:
      out.lparam = reinterpret_cast<LPARAM>(
          kernel.part<Procedures>().timer_procedure(Far::of(message.lparam)));
      break;
    case Shape::mdi_activate:
      if ((GetWindowLongA(out.window, GWL_EXSTYLE) & WS_EX_MDICHILD) != 0) {
        set(value(Value::window, high), value(Value::window, low));
      } else {
        set(value(Value::window, message.wparam), 0);
      }
      break;
    case Shape::mdi_set_menu:
      if (message.wparam != 0) out.number = WM_MDIREFRESHMENU;
      set(value(Value::menu, low), value(Value::menu, high));
      break;
    case Shape::selection:
      if (row.host == EM_SETSEL) {
        set(value(Value::index, low), value(Value::index, high));
      } else {
        out.lparam = value(Value::index, low);
      }
      break;
    case Shape::line_scroll: set(value(Value::word, high), value(Value::word, low)); break;
    default: out.lparam = 0;
  }
  return out;
}

std::optional<QueuedMessage> narrow_posted(Kernel& kernel, const MSG& message) {
  const std::optional<MessageRow> row = row_for_host(message.message);
  if (!row || row->has_pointer()) return std::nullopt;
  const Message own = narrow_parameters(
      kernel, *row, {message.hwnd, message.message, message.wParam, message.lParam});
  if (row->shape == Shape::timer && (own.lparam == 0) != (message.lParam == 0)) return std::nullopt;
  return QueuedMessage{own, message.time, narrow(message.pt)};
}

std::optional<MSG> widen_posted(Kernel& kernel, const QueuedMessage& message) {
  const Message own = message.message;
  const Control control = own.number >= WM_USER
                              ? control_of(kernel.part<Handles>().widen<HWND>(own.window))
                              : Control::none;
  const std::optional<MessageRow> row = row_for_guest(own.number, control);
  if (!row || row->has_pointer()) return std::nullopt;
  const HostMessage host = widen_parameters(kernel, *row, own);
  return MSG{host.window, host.number,  host.wparam,
             host.lparam, message.time, widen(message.point)};
}

}  // namespace dosx::thunks::user
