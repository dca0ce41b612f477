#include "thunks/user/procedures.h"

#include "thunks/user/callbacks.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {

bool Procedures::as_owner(HWND window, const std::function<void()>& action) {
  krnl16::Task* owner = kernel_.part<Windows>().owner_of(window);
  return owner != nullptr && kernel_.tasks.run_as(*owner, action);
}

LRESULT Procedures::serve(Far guest, Role role, const HostMessage& message) {
  std::optional<LRESULT> result;
  if (role == Role::window && message.number == WM_CREATE) {
    kernel_.part<Windows>().attach_dialog_menu(message.window);
  }
  kernel_.part<Callbacks>().guard([&] {
    if (role == Role::timer) {
      const auto tick = [&] {
        kernel_.bridge.call_back(guest, {kernel_.part<Handles>().narrow(message.window), WM_TIMER,
                                         static_cast<uint16_t>(message.wparam),
                                         HIWORD(message.lparam), LOWORD(message.lparam)});
      };
      if (krnl16::Task* owner =
              kernel_.part<Windows>().timer_owner(message.window, message.wparam)) {
        kernel_.tasks.run_as(*owner, tick);
      }
      return;
    }
    if (role == Role::dialog) Windows::set(message.window, Note::is_dialog, 1);
    as_owner(message.window,
             [&] { result = deliver(kernel_, guest, message, role == Role::dialog); });
  });
  if (result || role != Role::window) return result.value_or(0);
  return DefWindowProcA(message.window, message.number, message.wparam, message.lparam);
}

WNDPROC Procedures::function_for(Far guest, Role role) {
  if (guest.is_null()) return nullptr;
  WNDPROC& function = functions_[{guest.value(), role}];
  if (function != nullptr) return function;
  function = kernel_.part<Callbacks>().make_function(
      [this, guest, role](HWND window, UINT number, WPARAM wparam, LPARAM lparam) {
        return serve(guest, role, {window, number, wparam, lparam});
      });
  origins_[reinterpret_cast<LONG_PTR>(function)] = guest;
  return function;
}

WNDPROC Procedures::window_procedure(Far guest, HostClass of) {
  for (const auto& [native, entry] : entries_) {
    if (entry == guest && native.first == of) return std::bit_cast<WNDPROC>(native.second);
  }
  return function_for(guest, Role::window);
}

DLGPROC Procedures::dialog_procedure(Far guest) { return function_for(guest, Role::dialog); }

TIMERPROC Procedures::timer_procedure(Far guest) {
  return std::bit_cast<TIMERPROC>(function_for(guest, Role::timer));
}

Far Procedures::origin_of(LONG_PTR function) const {
  const auto found = origins_.find(function);
  return found != origins_.end() ? found->second : Far{};
}

Far Procedures::for_guest(WNDPROC procedure, HostClass of) {
  static constexpr abi::Prototype prototype{.name = "WindowProc", .argument_bytes = 10};
  const Far origin = origin_of(reinterpret_cast<LONG_PTR>(procedure));
  if (procedure == nullptr || !origin.is_null()) return origin;
  Far& entry = entries_[{of, reinterpret_cast<LONG_PTR>(procedure)}];
  if (!entry.is_null()) return entry;
  return entry = kernel_.add_entry(
             [this, procedure, of] {
               abi::Frame frame(kernel_.machine, "USER", prototype);
               frame.give(pass_to_class(kernel_, abi::Wire<Message>::take(kernel_, frame), of,
                                        std::bind_front(CallWindowProcA, procedure)));
             },
             prototype.popped());
}

}  // namespace dosx::thunks::user
