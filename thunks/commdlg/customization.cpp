#include "thunks/commdlg/customization.h"

#include "krnl16/resources.h"
#include "thunks/user/callbacks.h"
#include "thunks/user/dialog_template.h"
#include "thunks/user/procedures.h"
#include "thunks/user/resources.h"

namespace dosx::thunks::commdlg {

// Win32 gets one hook for all dialogs. One that it has not named before is the newest.
class OpenDialogs {
 public:
  explicit OpenDialogs(Kernel& kernel)
      : hook(std::bit_cast<LPOFNHOOKPROC>(
            kernel.part<user::Callbacks>().make_function(std::bind_front(&serve, all)))) {}

  // Shared, since the kernel's parts end in no particular order.
  std::shared_ptr<std::vector<Customization*>> all =
      std::make_shared<std::vector<Customization*>>();
  LPOFNHOOKPROC hook;

 private:
  static LRESULT serve(const std::shared_ptr<std::vector<Customization*>>& open, HWND dialog,
                       UINT number, WPARAM wparam, LPARAM lparam) {
    const auto known = std::ranges::find(*open, dialog, &Customization::dialog_);
    if (known == open->end() && (open->empty() || open->back()->dialog_ != nullptr)) return FALSE;
    Customization& custom = known != open->end() ? **known : *open->back();
    custom.dialog_ = dialog;
    return static_cast<LRESULT>(custom.serve(dialog, number, wparam, lparam));
  }
};

Customization::Customization(Kernel& kernel, const Request& request, Filter filter)
    : kernel_(kernel),
      structure_(request.structure),
      procedure_(request.has_hook ? kernel.part<user::Procedures>().dialog_procedure(request.hook)
                                  : nullptr),
      filter_(std::move(filter)),
      wants_template_(request.has_named_template || request.has_loaded_template),
      all_(kernel.part<OpenDialogs>().all) {
  const krnl16::Handle instance{request.instance};
  std::string bytes;
  if (request.has_loaded_template) {
    bytes = read_block(kernel, instance);
  } else if (request.has_named_template) {
    bytes = user::resource_bytes(kernel, instance, user::Resource::dialog,
                                 krnl16::resource_name(Text(kernel.at(request.template_name))));
  }
  if (const auto converted = user::convert_dialog_template(kernel, bytes)) {
    // Win32 takes this handle for a pointer.
    template_ = GlobalAlloc(GMEM_FIXED, converted->bytes.size());
    if (template_ != nullptr) std::memcpy(template_, converted->get(), converted->bytes.size());
  }
  all_->push_back(this);
}

Customization::~Customization() {
  std::erase(*all_, this);
  if (template_ != nullptr) GlobalFree(template_);
}

DWORD Customization::flags(DWORD for_hook, DWORD for_loaded_template) const {
  return (procedure_ != nullptr ? for_hook : 0) | (template_ != nullptr ? for_loaded_template : 0);
}

LPOFNHOOKPROC Customization::hook() const {
  return procedure_ != nullptr ? kernel_.part<OpenDialogs>().hook : nullptr;
}

UINT_PTR Customization::serve(HWND dialog, UINT number, WPARAM wparam, LPARAM lparam) const {
  std::optional<UINT_PTR> answer;
  if (number == WM_INITDIALOG) lparam = structure_.value();
  const auto consult = [&] { answer = filter_(dialog, number, lparam); };
  if (filter_ && !kernel_.part<user::Callbacks>().guard(consult)) return FALSE;
  return answer ? *answer : static_cast<UINT_PTR>(procedure_(dialog, number, wparam, lparam));
}

}  // namespace dosx::thunks::commdlg
