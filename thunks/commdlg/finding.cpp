// Find and Replace, which stay open and report to their owner by a message.

#include <list>

#include "thunks/commdlg/customization.h"

namespace dosx::thunks::commdlg {
namespace {

#pragma pack(push, 1)

struct FindReplace16 {
  uint32_t size;
  uint16_t owner, instance;
  uint32_t flags;
  Far wanted, replacement;
  uint16_t wanted_room, replacement_room;
  uint32_t data;
  Far hook, template_name;
};
static_assert(sizeof(FindReplace16) == 36);

#pragma pack(pop)

constexpr DWORD find_customizing = FR_ENABLEHOOK | FR_ENABLETEMPLATE | FR_ENABLETEMPLATEHANDLE;

// One dialog. Win32 reports to a hidden window between it and the program's, which passes each
// report on in its 16-bit form.
class Search {
 public:
  Search(Kernel& kernel, const FarPtr<FindReplace16>& guest, bool replaces)
      : kernel_(kernel),
        guest_(guest),
        request_(guest.get()),
        replaces_(replaces),
        owner_(kernel.part<Handles>().widen<HWND>(request_.owner)),
        wanted_(buffer_of(request_.wanted, request_.wanted_room)),
        replacement_(replaces ? buffer_of(request_.replacement, request_.replacement_room) : ""),
        own_(kernel, Customization::request_in(guest, FR_ENABLEHOOK, FR_ENABLETEMPLATE,
                                               FR_ENABLETEMPLATEHANDLE)) {}
  ~Search() {
    if (!is_open()) return;
    SetWindowLongPtrA(relay_, GWLP_USERDATA, 0);
    DestroyWindow(relay_);
  }
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  HWND open() {
    RECT place{};
    if (own_.lacks_template() || GetWindowRect(owner_, &place) == 0) return nullptr;
    relay_ =
        CreateWindowExA(0, "STATIC", "", WS_POPUP, place.left, place.top, place.right - place.left,
                        place.bottom - place.top, owner_, nullptr, nullptr, nullptr);
    SetWindowLongPtrA(relay_, GWLP_USERDATA, reinterpret_cast<LONG_PTR>(this));
    SetWindowLongPtrA(relay_, GWLP_WNDPROC, reinterpret_cast<LONG_PTR>(&relay));
    dialog_ = {.lStructSize = sizeof(dialog_),
               .hwndOwner = relay_,
               .hInstance = own_.loaded_template(),
               .Flags = (request_.flags & ~(find_customizing | FR_SHOWHELP | FR_DIALOGTERM)) |
                        own_.flags(FR_ENABLEHOOK, FR_ENABLETEMPLATEHANDLE),
               .lpstrFindWhat = wanted_.data(),
               .lpstrReplaceWith = replacement_.data(),
               .wFindWhatLen = request_.wanted_room,
               .wReplaceWithLen = replaces_ ? request_.replacement_room : uint16_t{0},
               .lpfnHook = own_.hook()};
    return window_ = replaces_ ? DOSX_LATE("comdlg32.dll", ReplaceTextA)(&dialog_)
                               : DOSX_LATE("comdlg32.dll", FindTextA)(&dialog_);
  }
  bool is_over() const { return IsWindow(window_) == 0 && reports_ == 0; }

 private:
  bool is_open() const { return IsWindow(relay_) != 0; }

  std::string buffer_of(Far address, uint16_t room) const {
    std::string text = room != 0 ? kernel_.at(address).text(room - 1U) : "";
    text.resize(room);
    return text;
  }

  static LRESULT CALLBACK relay(HWND window, UINT message, WPARAM first, LPARAM second) {
    auto* search = pointer_in<Search>(GetWindowLongPtrA(window, GWLP_USERDATA));
    if (search == nullptr || message != search->message_)
      return DefWindowProcA(window, message, first, second);
    search->report();
    return 0;
  }

  void report() {
    const auto update = [this] {
      (guest_ + offsetof(FindReplace16, flags))
          .store((dialog_.Flags & ~find_customizing) | (request_.flags & find_customizing));
      kernel_.at(request_.wanted)
          .put_text(wanted_.substr(0, wanted_.find('\0')), request_.wanted_room);
      if (!replaces_) return;
      kernel_.at(request_.replacement)
          .put_text(replacement_.substr(0, replacement_.find('\0')), request_.replacement_room);
    };
    if (!kernel_.bridge.is_alive() || !abi::is_faultless(update)) return;
    ++reports_;
    if ((dialog_.Flags & FR_DIALOGTERM) != 0) SetActiveWindow(GetAncestor(owner_, GA_ROOT));
    SendMessageA(owner_, message_, 0, guest_.address().value());
    --reports_;
  }

  Kernel& kernel_;
  FarPtr<FindReplace16> guest_;
  FindReplace16 request_;
  bool replaces_;
  HWND owner_;
  std::string wanted_, replacement_;
  Customization own_;
  UINT message_ = RegisterWindowMessageA(FINDMSGSTRINGA);
  FINDREPLACEA dialog_{};
  HWND relay_ = nullptr;
  HWND window_ = nullptr;
  uint32_t reports_ = 0;  // Under way.
};

struct Searches {
  explicit Searches(Kernel& /*kernel*/) {}

  std::list<Search> all;
};

template <bool replaces>
HWND open_search(Kernel& kernel, Searches& searches, LastError& error,
                 FarPtr<FindReplace16> guest) {
  if (guest.get().size != sizeof(FindReplace16)) {
    error.fail(CDERR_STRUCTSIZE);
    return nullptr;
  }
  searches.all.remove_if([](const Search& search) { return search.is_over(); });
  const HWND window = searches.all.emplace_back(kernel, guest, replaces).open();
  error.note(window != nullptr ? TRUE : FALSE);
  return window;
}

}  // namespace

Exports find_exports() {
  return {far_pascal(11, "FindText", open_search<false>),
          far_pascal(12, "ReplaceText", open_search<true>)};
}

}  // namespace dosx::thunks::commdlg
