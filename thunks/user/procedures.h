#pragma once

#include "thunks/user/host_classes.h"

namespace dosx::thunks::user {

// Window, dialog and timer procedures of either side, as the other side can call them.
class Procedures {
 public:
  explicit Procedures(Kernel& kernel) : kernel_(kernel) {}

  // Each gives the same function for the same address, and null for null.
  // One of for_guest()'s addresses gives back Win32's own procedure, for a window of its class.
  WNDPROC window_procedure(Far guest, HostClass of = {});
  // This also serves as the hook of a common dialog.
  DLGPROC dialog_procedure(Far guest);
  TIMERPROC timer_procedure(Far guest);

  // What one of those was made from, or null.
  Far origin_of(LONG_PTR function) const;
  // An address by which the guest can call the procedure of a window of this class.
  Far for_guest(WNDPROC procedure, HostClass of);

  // Runs `action` as the task that made the window. False if that task can no longer run.
  bool as_owner(HWND window, const std::function<void()>& action);

 private:
  enum class Role : uint8_t { window, dialog, timer };

  WNDPROC function_for(Far guest, Role role);
  LRESULT serve(Far guest, Role role, const HostMessage& message);

  Kernel& kernel_;
  std::map<std::pair<uint32_t, Role>, WNDPROC> functions_;
  std::map<LONG_PTR, Far> origins_;
  std::map<std::pair<HostClass, LONG_PTR>, Far> entries_;
};

}  // namespace dosx::thunks::user
