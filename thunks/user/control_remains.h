#pragma once

#include "thunks/user/callbacks.h"
#include "thunks/user/messages.h"

namespace dosx::thunks::user {

// Programs destroy a control from within its own notifications, and Wine's lists, combo boxes, edit
// controls and MDI clients then go on with the state that they have just freed. So under Wine that
// state is taken from a dying window, and is freed through a stand-in once nothing can be using it.
class ControlRemains {
 public:
  explicit ControlRemains(Kernel& kernel);
  ~ControlRemains();
  ControlRemains(const ControlRemains&) = delete;
  ControlRemains& operator=(const ControlRemains&) = delete;

  // The window is about to be destroyed, and its controls with it.
  void expect_death(HWND window);
  // To be called before Win32's `procedure` for the control gets a message that Win32 itself sent.
  void take_before(UINT number, HWND window, Control control, const Receiver& procedure);

 private:
  struct Keeping {
    int index;          // Of the address of the state, among the extra bytes.
    UINT last_message;  // On which it is freed.
  };
  struct Remains {
    LONG_PTR state;
    Keeping keeping;
    Receiver procedure;
    size_t safe_depth;  // Only callbacks deeper than this can have come from the control.
  };

  static std::optional<Keeping> keeping_of(HWND window, Control control);
  void overhear(const CWPSTRUCT& message);
  void take(UINT number, HWND window, Control control, const Receiver& procedure, HWND owner);
  void free_unused();

  Kernel& kernel_;
  Callbacks& callbacks_;
  HWND stand_in_ = nullptr;  // Null where the host needs none of this.
  HOOKPROC listener_ = nullptr;
  // It slows every message, so it is set only until the callbacks are back at this depth.
  HHOOK hook_ = nullptr;
  size_t hook_depth_ = 0;
  std::vector<Remains> remains_;
};

}  // namespace dosx::thunks::user
