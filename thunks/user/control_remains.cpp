#include "thunks/user/control_remains.h"

#include "dosx/platform/programs.h"
#include "thunks/user/message_table.h"
#include "thunks/user/names.h"
#include "thunks/user/procedures.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

constexpr const char* mdi_client_class = "MDIClient";

bool is_mdi_client(HWND window) { return class_of(window) == mdi_client_class; }

// Null for a window that has been subclassed.
Receiver class_procedure_of(HWND window) {
  const bool is_wide = IsWindowUnicode(window) != 0;
  const LONG_PTR own = (is_wide ? GetWindowLongPtrW : GetWindowLongPtrA)(window, GWLP_WNDPROC);
  const ULONG_PTR usual = (is_wide ? GetClassLongPtrW : GetClassLongPtrA)(window, GCLP_WNDPROC);
  if (own != static_cast<LONG_PTR>(usual)) return {};
  return std::bind_front(is_wide ? CallWindowProcW : CallWindowProcA, std::bit_cast<WNDPROC>(own));
}

// As the list would, had it still its state.
void announce_deletions(HWND list, const Receiver& procedure, HWND owner) {
  if ((GetWindowLongA(list, GWL_STYLE) & (LBS_OWNERDRAWFIXED | LBS_OWNERDRAWVARIABLE)) == 0) return;
  const auto id = static_cast<UINT>(GetDlgCtrlID(list));
  for (LRESULT count = procedure(list, LB_GETCOUNT, 0, 0); count > 0 && IsWindow(list) != 0;) {
    const auto item = static_cast<UINT>(--count);
    const DELETEITEMSTRUCT what{ODT_LISTBOX, id, item, list,
                                static_cast<ULONG_PTR>(procedure(list, LB_GETITEMDATA, item, 0))};
    SendMessageA(owner, WM_DELETEITEM, id, reinterpret_cast<LPARAM>(&what));
  }
}

}  // namespace

ControlRemains::ControlRemains(Kernel& kernel)
    : kernel_(kernel), callbacks_(kernel.part<Callbacks>()) {
  if (platform::host() != platform::Host::wine) return;
  // That class looks for its state only in windows of its own. The others take any.
  CLIENTCREATESTRUCT no_menu{};
  stand_in_ = CreateWindowExA(0, mdi_client_class, "", 0, 0, 0, 0, 0, HWND_MESSAGE, nullptr,
                              nullptr, &no_menu);
  listener_ = callbacks_.make_hook([this](int code, UINT is_own, LPARAM data) {
    const LRESULT result = CallNextHookEx(nullptr, code, is_own, data);
    overhear(*std::bit_cast<const CWPSTRUCT*>(data));
    return result;
  });
  callbacks_.on_return = [this] { free_unused(); };
}

ControlRemains::~ControlRemains() {
  if (hook_ != nullptr) UnhookWindowsHookEx(hook_);
  if (stand_in_ != nullptr) DestroyWindow(stand_in_);
}

std::optional<ControlRemains::Keeping> ControlRemains::keeping_of(HWND window, Control control) {
  if (control == Control::list) return Keeping{0, WM_DESTROY};
  if (control == Control::edit || control == Control::combo) return Keeping{0, WM_NCDESTROY};
  if (is_mdi_client(window)) return Keeping{sizeof(void*), WM_DESTROY};
  return {};
}

void ControlRemains::expect_death(HWND window) {
  if (stand_in_ == nullptr) return;
  // A frame that outlives its client must lose the buttons of a maximized child.
  if (HWND child = is_mdi_client(window) ? GetTopWindow(window) : nullptr; IsZoomed(child) != 0) {
    SendMessageA(window, WM_MDIRESTORE, reinterpret_cast<WPARAM>(child), 0);
  }
  if (hook_ != nullptr) return;
  hook_depth_ = callbacks_.depth();
  hook_ = SetWindowsHookExA(WH_CALLWNDPROC, listener_, nullptr, GetCurrentThreadId());
}

// A guest's procedure may still want the control's contents. It comes to take_before() by itself.
void ControlRemains::overhear(const CWPSTRUCT& message) {
  if (message.message != WM_DESTROY && message.message != WM_NCDESTROY) return;
  const Control control = control_of(message.hwnd);
  const Receiver procedure = class_procedure_of(message.hwnd);
  if (!keeping_of(message.hwnd, control) || !procedure) return;
  const LONG_PTR function = GetWindowLongPtrA(message.hwnd, GWLP_WNDPROC);
  if (!kernel_.part<Procedures>().origin_of(function).is_null()) return;
  take_before(message.message, message.hwnd, control, procedure);
}

void ControlRemains::take_before(UINT number, HWND window, Control control,
                                 const Receiver& procedure) {
  if (stand_in_ == nullptr || (number != WM_DESTROY && number != WM_NCDESTROY)) return;
  COMBOBOXINFO parts{.cbSize = sizeof parts};
  // The list of a combo box goes before the state that it refers to.
  if (control == Control::combo && number == WM_DESTROY &&
      procedure(window, CB_GETCOMBOBOXINFO, 0, reinterpret_cast<LPARAM>(&parts)) != 0) {
    if (const Receiver list = class_procedure_of(parts.hwndList)) {
      take(WM_DESTROY, parts.hwndList, Control::list, list, window);
    }
    DestroyWindow(parts.hwndList);
  }
  take(number, window, control, procedure, GetParent(window));
}

void ControlRemains::take(UINT number, HWND window, Control control, const Receiver& procedure,
                          HWND owner) {
  const std::optional<Keeping> keeping = keeping_of(window, control);
  if (!keeping || keeping->last_message != number) return;
  if (control == Control::list && Windows::get(window, Note::is_dying) == 0) {
    Windows::set(window, Note::is_dying, 1);
    announce_deletions(window, procedure, owner);
  }
  if (const LONG_PTR state = SetWindowLongPtrA(window, keeping->index, 0); state != 0) {
    remains_.push_back(
        {state, *keeping, procedure, callbacks_.open_since(Windows::get(window, Note::birth))});
  }
}

void ControlRemains::free_unused() {
  if (hook_ == nullptr && remains_.empty()) return;
  if (hook_ != nullptr && callbacks_.depth() <= hook_depth_) {
    UnhookWindowsHookEx(std::exchange(hook_, nullptr));
  }
  const auto unused = std::stable_partition(
      remains_.begin(), remains_.end(),
      [&](const Remains& each) { return each.safe_depth < callbacks_.depth(); });
  const std::vector<Remains> due(unused, remains_.end());
  remains_.erase(unused, remains_.end());
  // The owners of lists have heard of their items already.
  callbacks_.muted([&] {
    for (const Remains& each : due) {
      const LONG_PTR own = SetWindowLongPtrA(stand_in_, each.keeping.index, each.state);
      each.procedure(stand_in_, each.keeping.last_message, 0, 0);
      SetWindowLongPtrA(stand_in_, each.keeping.index, own);
    }
  });
}

}  // namespace dosx::thunks::user
