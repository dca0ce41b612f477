// The end of the session, which here is that of the process and not the host's.

#include "thunks/common/forward.h"
#include "thunks/user/exports.h"
#include "thunks/user/messages.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

bool exit_windows(Kernel& kernel, uint32_t code, uint16_t /*reserved*/) {
  auto& handles = kernel.part<Handles>();
  const auto tell = [&](HWND window, uint16_t number, bool ends) -> uint16_t {
    if (IsWindow(window) == FALSE) return TRUE;
    return low_word(send(kernel, {handles.narrow(window), number, ends}));
  };
  std::vector<HWND> asked;
  bool ends = true;
  for (HWND window : kernel.part<Windows>().top_level()) {
    // As in Windows 3.1, the caller is not asked.
    if (kernel.part<Windows>().owner_of(window) == &kernel.tasks.current()) continue;
    ends = tell(window, WM_QUERYENDSESSION, false) != 0;
    asked.push_back(window);
    if (!ends) break;
  }
  for (HWND window : asked) tell(window, WM_ENDSESSION, ends);
  if (ends) kernel.tasks.quit_all(low_byte(code));
  return false;
}

}  // namespace

Exports session_exports() { return {far_pascal(7, "ExitWindows", exit_windows)}; }

}  // namespace dosx::thunks::user
