#pragma once

#include "thunks/commdlg/dialogs.h"

namespace dosx::thunks::commdlg {

// A program's hook and template for one common dialog, as Win32 takes them.
class Customization {
 public:
  struct Request {
    Far structure;  // The guest's.
    bool has_hook, has_named_template, has_loaded_template;
    Far hook, template_name;
    uint16_t instance;
  };
  template <typename T>
  static Request request_in(const FarPtr<T>& guest, DWORD hook, DWORD named, DWORD loaded) {
    const T own = guest.get();
    return {guest.address(),
            (own.flags & hook) != 0,
            (own.flags & named) != 0,
            (own.flags & loaded) != 0,
            own.hook,
            own.template_name,
            own.instance};
  }
  // Sees each message before the program's hook. It may change lParam, or answer in its place.
  using Filter = std::function<std::optional<UINT_PTR>(HWND, UINT, LPARAM&)>;

  Customization(Kernel& kernel, const Request& request, Filter filter = {});
  ~Customization();
  Customization(const Customization&) = delete;
  Customization& operator=(const Customization&) = delete;

  bool lacks_template() const { return wants_template_ && template_ == nullptr; }
  // Win32's flags that go with hook() and loaded_template().
  DWORD flags(DWORD for_hook, DWORD for_loaded_template) const;
  LPOFNHOOKPROC hook() const;
  HINSTANCE loaded_template() const { return static_cast<HINSTANCE>(template_); }

 private:
  friend class OpenDialogs;

  UINT_PTR serve(HWND dialog, UINT number, WPARAM wparam, LPARAM lparam) const;

  Kernel& kernel_;
  Far structure_;
  DLGPROC procedure_;
  Filter filter_;
  bool wants_template_;
  HGLOBAL template_ = nullptr;
  HWND dialog_ = nullptr;
  std::shared_ptr<std::vector<Customization*>> all_;
};

}  // namespace dosx::thunks::commdlg
