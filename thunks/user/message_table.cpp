#include "thunks/user/message_table.h"

#include <dde.h>

#include "dosx/dos/names.h"
#include "thunks/user/names.h"

namespace dosx::thunks::user {
namespace {

constexpr uint16_t guest_control_color = 0x0019;
// Win32 would repack DDE messages, and offer them to other processes, whose atoms and memory are
// not the guest's. So they travel under these numbers.
constexpr UINT private_dde = 0xBFE0;
// A control that a guest told of its destruction would free what it still needs. So only the
// guest's procedures understand these.
constexpr std::array feigned_rows{MessageRow{.host = private_dde - 1, .guest = WM_DESTROY},
                                  MessageRow{.host = private_dde - 2, .guest = WM_NCDESTROY}};

// The messages of the first to the last are plain.
constexpr auto plain_ranges = std::to_array<std::pair<UINT, UINT>>({
    {WM_NULL, WM_NULL},
    {WM_DESTROY, WM_SIZE},
    {WM_ENABLE, WM_SETREDRAW},
    {WM_GETTEXTLENGTH, WM_SHOWWINDOW},
    {WM_ACTIVATEAPP, WM_QUEUESYNC},
    {WM_SPOOLERSTATUS, WM_SPOOLERSTATUS},
    {WM_COMPACTING, WM_COMPACTING},
    {WM_POWER, WM_POWER},
    {WM_NCDESTROY, WM_NCDESTROY},
    {WM_NCMOUSEMOVE, WM_NCMBUTTONDBLCLK},
    {WM_KEYDOWN, WM_SYSDEADCHAR},
    {WM_SYSCOMMAND, WM_SYSCOMMAND},
    {WM_MOUSEMOVE, WM_MBUTTONDBLCLK},
    {WM_MDITILE, WM_MDIICONARRANGE},
    {WM_CUT, WM_DRAWCLIPBOARD},
    {WM_QUERYNEWPALETTE, WM_QUERYNEWPALETTE},
    {0x03A0, 0x03CF},  // MMSYSTEM's.
    {WM_USER, UINT16_MAX},
});

// Each control's messages keep their order, and start at `first`.
struct ControlRows {
  Control control;
  UINT first;

  constexpr MessageRow operator()(UINT host, Shape shape = Shape::plain,
                                  Value wparam = Value::index, Value result = Value::plain) const {
    return {host, shape, wparam, result, low_word(WM_USER + host - first), control};
  }
};

const auto message_rows = [] {
  using S = Shape;
  using V = Value;
  const ControlRows button{Control::button, BM_GETCHECK};
  const ControlRows edit{Control::edit, EM_GETSEL};
  const ControlRows list{Control::list, LB_ADDSTRING - 1};
  const ControlRows combo{Control::combo, CB_GETEDITSEL};
  const ControlRows label{Control::label, STM_SETICON};
  return std::to_array<MessageRow>({
      {WM_CREATE, S::create},
      {WM_NCCREATE, S::create, V::plain, V::word},
      {WM_ACTIVATE, S::window_first},
      {WM_SETFOCUS, S::nothing, V::window},
      {WM_KILLFOCUS, S::nothing, V::window},
      {WM_SETTEXT, S::text_in},
      {WM_GETTEXT, S::text_out, V::plain, V::word},
      {WM_PAINT, S::nothing, V::gdi},
      {WM_ERASEBKGND, S::nothing, V::gdi, V::word},
      {WM_ICONERASEBKGND, S::nothing, V::gdi},
      {WM_PAINTICON, S::nothing},
      {WM_WININICHANGE, S::text_in},
      {WM_DEVMODECHANGE, S::text_in},
      {WM_SETCURSOR, S::plain, V::window, V::word},
      {WM_MOUSEACTIVATE, S::plain, V::window, V::word},
      {WM_GETMINMAXINFO, S::min_max},
      {WM_NEXTDLGCTL, S::plain},
      {WM_DRAWITEM, S::draw_item},
      {WM_MEASUREITEM, S::measure_item},
      {WM_DELETEITEM, S::delete_item},
      {WM_COMPAREITEM, S::compare_item, V::plain, V::word},
      {WM_VKEYTOITEM, S::window_first, V::plain, V::word},
      {WM_CHARTOITEM, S::window_first, V::plain, V::word},
      {WM_SETFONT, S::plain, V::gdi},
      {WM_GETFONT, S::plain, V::plain, V::gdi},
      {WM_QUERYDRAGICON, S::plain, V::plain, V::icon},
      {WM_WINDOWPOSCHANGING, S::position},
      {WM_WINDOWPOSCHANGED, S::position},
      {WM_NCCALCSIZE, S::calc_size, V::plain, V::word},
      {WM_NCHITTEST, S::plain, V::plain, V::word},
      {WM_NCPAINT, S::nothing},
      {WM_NCACTIVATE, S::nothing, V::plain, V::word},
      {WM_GETDLGCODE, S::nothing, V::plain, V::word},
      {WM_INITDIALOG, S::plain, V::window, V::word},
      {WM_COMMAND, S::window_first},
      {WM_TIMER, S::timer},
      {WM_HSCROLL, S::window_last},
      {WM_VSCROLL, S::window_last},
      {WM_INITMENU, S::plain, V::menu},
      {WM_INITMENUPOPUP, S::plain, V::menu},
      {WM_MENUSELECT, S::menu_select},
      {WM_MENUCHAR, S::menu_last},
      {WM_ENTERIDLE, S::window},
      {WM_CTLCOLORMSGBOX, S::control_color, V::gdi, V::gdi, guest_control_color},
      {WM_PARENTNOTIFY, S::parent_notify},
      {WM_MDICREATE, S::mdi_create, V::plain, V::window},
      {WM_MDIDESTROY, S::nothing, V::window},
      {WM_MDIACTIVATE, S::mdi_activate},
      {WM_MDIRESTORE, S::nothing, V::window},
      {WM_MDINEXT, S::plain, V::window},
      {WM_MDIMAXIMIZE, S::nothing, V::window},
      {WM_MDIGETACTIVE, S::mdi_get_active, V::plain, V::window},
      {WM_MDISETMENU, S::mdi_set_menu, V::plain, V::menu},
      {WM_ASKCBFORMATNAME, S::text_out},
      {WM_CHANGECBCHAIN, S::window, V::window},
      {WM_PALETTEISCHANGING, S::plain, V::window},
      {WM_PALETTECHANGED, S::plain, V::window},

      button(BM_GETCHECK),
      button(BM_SETCHECK),
      button(BM_GETSTATE),
      button(BM_SETSTATE),
      button(BM_SETSTYLE),

      label(STM_SETICON, S::plain, V::icon, V::icon),
      label(STM_GETICON, S::plain, V::plain, V::icon),

      edit(EM_GETSEL, S::nothing),
      edit(EM_SETSEL, S::selection),
      edit(EM_GETRECT, S::rect_out),
      edit(EM_SETRECT, S::rect_in),
      edit(EM_SETRECTNP, S::rect_in),
      edit(EM_SCROLL),
      edit(EM_LINESCROLL, S::line_scroll),
      edit(EM_GETMODIFY),
      edit(EM_SETMODIFY),
      edit(EM_GETLINECOUNT),
      edit(EM_LINEINDEX),
      edit(EM_SETHANDLE, S::set_handle),
      edit(EM_GETHANDLE, S::get_handle),
      edit(EM_GETTHUMB),
      edit(EM_LINELENGTH),
      edit(EM_REPLACESEL, S::text_in),
      edit(EM_GETLINE, S::line_out),
      edit(EM_LIMITTEXT, S::plain, V::plain),
      edit(EM_CANUNDO),
      edit(EM_UNDO),
      edit(EM_FMTLINES),
      edit(EM_LINEFROMCHAR),
      edit(EM_SETTABSTOPS, S::words_in),
      edit(EM_SETPASSWORDCHAR),
      edit(EM_EMPTYUNDOBUFFER),
      edit(EM_GETFIRSTVISIBLELINE),
      edit(EM_SETREADONLY),
      edit(EM_GETPASSWORDCHAR),

      list(LB_ADDSTRING, S::item_in),
      list(LB_INSERTSTRING, S::item_in),
      list(LB_DELETESTRING),
      list(LB_RESETCONTENT),
      list(LB_SETSEL, S::selection),
      list(LB_SETCURSEL),
      list(LB_GETSEL),
      list(LB_GETCURSEL),
      list(LB_GETTEXT, S::item_out),
      list(LB_GETTEXTLEN),
      list(LB_GETCOUNT),
      list(LB_SELECTSTRING, S::item_in),
      list(LB_DIR, S::directory),
      list(LB_GETTOPINDEX),
      list(LB_FINDSTRING, S::item_in),
      list(LB_GETSELCOUNT),
      list(LB_GETSELITEMS, S::words_out),
      list(LB_SETTABSTOPS, S::words_in),
      list(LB_GETHORIZONTALEXTENT),
      list(LB_SETHORIZONTALEXTENT),
      list(LB_SETCOLUMNWIDTH),
      list(LB_SETTOPINDEX),
      list(LB_GETITEMRECT, S::rect_out),
      list(LB_GETITEMDATA),
      list(LB_SETITEMDATA),
      list(LB_SELITEMRANGE),
      list(LB_SETCARETINDEX),
      list(LB_GETCARETINDEX),
      list(LB_SETITEMHEIGHT),
      list(LB_GETITEMHEIGHT),
      list(LB_FINDSTRINGEXACT, S::item_in),

      combo(CB_GETEDITSEL, S::nothing),
      combo(CB_LIMITTEXT),
      combo(CB_SETEDITSEL),
      combo(CB_ADDSTRING, S::item_in),
      combo(CB_DELETESTRING),
      combo(CB_DIR, S::directory),
      combo(CB_GETCOUNT),
      combo(CB_GETCURSEL),
      combo(CB_GETLBTEXT, S::item_out),
      combo(CB_GETLBTEXTLEN),
      combo(CB_INSERTSTRING, S::item_in),
      combo(CB_RESETCONTENT),
      combo(CB_FINDSTRING, S::item_in),
      combo(CB_SELECTSTRING, S::item_in),
      combo(CB_SETCURSEL),
      combo(CB_SHOWDROPDOWN),
      combo(CB_GETITEMDATA),
      combo(CB_SETITEMDATA),
      combo(CB_GETDROPPEDCONTROLRECT, S::rect_out),
      combo(CB_SETITEMHEIGHT),
      combo(CB_GETITEMHEIGHT),
      combo(CB_SETEXTENDEDUI),
      combo(CB_GETEXTENDEDUI),
      combo(CB_GETDROPPEDSTATE),
      combo(CB_FINDSTRINGEXACT, S::item_in),
  });
}();

bool is_within(UINT number, UINT first, UINT last) { return number >= first && number <= last; }

std::optional<MessageRow> plain_row(UINT number) {
  const auto holds = [&](const auto& range) {
    return is_within(number, range.first, range.second);
  };
  if (std::ranges::any_of(plain_ranges, holds)) return MessageRow{number};
  return std::nullopt;
}

MessageRow dde_row(UINT index) {
  return {.host = private_dde + index, .guest = low_word(WM_DDE_FIRST + index)};
}

}  // namespace

Control control_named(std::string_view class_name) {
  constexpr std::array<std::string_view, 6> names{"",        "BUTTON",   "EDIT",
                                                  "LISTBOX", "COMBOBOX", "STATIC"};
  const auto* found = std::ranges::find(names, dos::upper_case(class_name));
  return found != names.end() ? static_cast<Control>(found - names.begin()) : Control::none;
}

Control control_of(HWND window) { return control_named(class_of(window)); }

std::optional<MessageRow> row_for_guest(uint16_t number, Control control) {
  if (is_within(number, WM_DDE_FIRST, WM_DDE_LAST)) return dde_row(number - WM_DDE_FIRST);
  for (const MessageRow& row : message_rows) {
    if (row.guest == number && (row.control == Control::none || row.control == control)) return row;
  }
  return plain_row(number);
}

std::optional<MessageRow> row_for_host(UINT number) {
  if (is_within(number - private_dde, 0, WM_DDE_LAST - WM_DDE_FIRST)) {
    return dde_row(number - private_dde);
  }
  for (const MessageRow& row : feigned_rows) {
    if (row.host == number) return row;
  }
  if (is_within(number, WM_CTLCOLORMSGBOX, WM_CTLCOLORSTATIC)) number = WM_CTLCOLORMSGBOX;
  const auto* row = std::ranges::find(message_rows, number, &MessageRow::host);
  return row != message_rows.end() ? *row : plain_row(number);
}

UINT feigned_number(UINT number) {
  const auto* row = std::ranges::find(feigned_rows, number, &MessageRow::guest);
  return row != feigned_rows.end() ? row->host : number;
}

}  // namespace dosx::thunks::user
