#include "krnl16/resources.h"
#include "thunks/common/forward.h"
#include "thunks/common/guest_memory.h"
#include "thunks/user/callbacks.h"
#include "thunks/user/dialog_template.h"
#include "thunks/user/exports.h"
#include "thunks/user/names.h"
#include "thunks/user/procedures.h"
#include "thunks/user/resources.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

using krnl16::Handle;

// Win32 would look for a dialog's menu in a PE file. So it is attached before the program's class
// sees WM_CREATE, or else by a procedure of ours with which the dialog starts.
class Dialogs {
 public:
  explicit Dialogs(Kernel& kernel)
      : kernel_(kernel),
        starter_(kernel.part<Callbacks>().make_function(std::bind_front(&Dialogs::start, this))) {}

  // Gives a modal dialog's result, or else the window.
  uint16_t open(bool is_modal, Handle instance, std::string_view bytes, HWND parent, Far procedure,
                uint32_t parameter) {
    const std::optional<DialogTemplate> converted = convert_dialog_template(kernel_, bytes);
    if (!converted) return is_modal ? UINT16_MAX : 0;
    const DLGPROC own = kernel_.part<Procedures>().dialog_procedure(procedure);
    HINSTANCE module = host_instance(kernel_, instance);
    auto& windows = kernel_.part<Windows>();
    const Windows::Class* record = windows.find_class(converted->class_name, module);
    Windows::DialogMenu menu{load_menu(kernel_, instance, converted->menu), true};
    if (menu.handle == nullptr && record != nullptr) {
      menu = {load_menu(kernel_, module_of(record->module), record->menu), false};
    }
    windows.next_dialog_menu = menu;
    const DLGPROC outer = std::exchange(opening_, own);
    const DLGPROC first = menu.handle != nullptr && record == nullptr ? starter_ : own;
    const uint16_t result =
        is_modal
            ? LOWORD(DialogBoxIndirectParamA(module, converted->get(), parent, first, parameter))
            : kernel_.part<Handles>().narrow(
                  CreateDialogIndirectParamA(module, converted->get(), parent, first, parameter));
    opening_ = outer;
    windows.next_dialog_menu = {};
    return result;
  }

 private:
  LRESULT start(HWND dialog, UINT number, WPARAM wparam, LPARAM lparam) {
    const DLGPROC own = opening_;
    kernel_.part<Windows>().attach_dialog_menu(dialog);
    SetWindowLongPtrA(dialog, DWLP_DLGPROC, reinterpret_cast<LONG_PTR>(own));
    return own != nullptr ? own(dialog, number, wparam, lparam) : FALSE;
  }

  Kernel& kernel_;
  DLGPROC starter_;
  DLGPROC opening_ = nullptr;
};

template <bool is_modal>
uint16_t open_named(Kernel& kernel, Handle instance, Text name, HWND parent, Far procedure,
                    uint32_t parameter) {
  const std::string_view bytes =
      resource_bytes(kernel, instance, Resource::dialog, krnl16::resource_name(name));
  return kernel.part<Dialogs>().open(is_modal, instance, bytes, parent, procedure, parameter);
}

uint16_t run_from_block(Kernel& kernel, Handle instance, Handle block, HWND parent, Far procedure,
                        uint32_t parameter) {
  return kernel.part<Dialogs>().open(true, instance, read_block(kernel, block), parent, procedure,
                                     parameter);
}

uint16_t make_from_bytes(Kernel& kernel, Handle instance, Bytes bytes, HWND parent, Far procedure,
                         uint32_t parameter) {
  return kernel.part<Dialogs>().open(false, instance, rest_of_segment(kernel, bytes), parent,
                                     procedure, parameter);
}

template <typename Source, uint16_t (*open)(Kernel&, Handle, Source, HWND, Far, uint32_t)>
uint16_t without_parameter(Kernel& kernel, Handle instance, Source source, HWND parent,
                           Far procedure) {
  return open(kernel, instance, source, parent, procedure, 0);
}

uint16_t get_dlg_item_int(HWND dialog, int16_t id, FarPtr<uint16_t> translated, bool is_signed) {
  BOOL is_number = FALSE;
  const UINT value = GetDlgItemInt(dialog, id, &is_number, is_signed ? TRUE : FALSE);
  const bool fits =
      is_number != 0 &&
      (is_signed ? static_cast<int>(value) == static_cast<int16_t>(value) : value <= UINT16_MAX);
  if (!translated.is_null()) translated.set(fits ? 1 : 0);
  return fits ? low_word(value) : 0;
}

uint16_t message_box(HWND owner, Text text, Text caption, uint16_t style) {
  const std::string message = text.or_empty();
  const std::string title = caption.is_null() ? "Error" : caption.text();
  return LOWORD(MessageBoxA(owner, message.c_str(), title.c_str(), style));
}

}  // namespace

Exports dialog_exports() {
  using Word = uint16_t;
  return {
      far_pascal(1, "MessageBox", message_box),
      far_pascal(87, "DialogBox", &without_parameter<Text, open_named<true>>),
      far_pascal(88, "EndDialog",
                 [](HWND dialog, int16_t result) { return EndDialog(dialog, result) != 0; }),
      far_pascal(89, "CreateDialog", &without_parameter<Text, open_named<false>>),
      forward(91, "GetDlgItem", GetDlgItem),
      forward(92, "SetDlgItemText", SetDlgItemTextA),
      far_pascal(93, "GetDlgItemText",
                 [](HWND dialog, int16_t id, Bytes out, Word room) {
                   return put_name(out, room, std::bind_front(GetDlgItemTextA, dialog, id));
                 }),
      far_pascal(94, "SetDlgItemInt",
                 [](HWND dialog, int16_t id, Word value, bool is_signed) {
                   SetDlgItemInt(
                       dialog, id,
                       static_cast<UINT>(is_signed ? static_cast<int16_t>(value) : int{value}),
                       TRUE);
                 }),
      far_pascal(95, "GetDlgItemInt", get_dlg_item_int),
      forward(96, "CheckRadioButton", CheckRadioButton),
      forward(97, "CheckDlgButton", CheckDlgButton),
      forward(98, "IsDlgButtonChecked", IsDlgButtonChecked),
      forward(103, "MapDialogRect", MapDialogRect),
      far_pascal(218, "DialogBoxIndirect", &without_parameter<Handle, run_from_block>),
      far_pascal(219, "CreateDialogIndirect", &without_parameter<Bytes, make_from_bytes>),
      forward(227, "GetNextDlgGroupItem", GetNextDlgGroupItem),
      forward(228, "GetNextDlgTabItem", GetNextDlgTabItem),
      far_pascal(239, "DialogBoxParam", &open_named<true>),
      far_pascal(240, "DialogBoxIndirectParam", run_from_block),
      far_pascal(241, "CreateDialogParam", &open_named<false>),
      far_pascal(242, "CreateDialogIndirectParam", make_from_bytes),
      forward(243, "GetDialogBaseUnits", GetDialogBaseUnits),
      forward(277, "GetDlgCtrlID", GetDlgCtrlID),
  };
}

}  // namespace dosx::thunks::user
