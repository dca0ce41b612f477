#pragma once

#include "thunks/common/guest_memory.h"
#include "thunks/common/handles.h"
#include "thunks/common/late_function.h"

// These need windows.h before them.
#include <cderr.h>
#include <commdlg.h>

// The common dialogs, shown by Win32.
namespace dosx::thunks::commdlg {

// What CommDlgExtendedError reports.
class LastError {
 public:
  explicit LastError(Kernel& /*kernel*/) {}

  // Takes the result of one of Win32's dialogs.
  bool note(BOOL succeeded) {
    code = succeeded != 0 ? 0 : DOSX_LATE("comdlg32.dll", CommDlgExtendedError)();
    return succeeded != 0;
  }
  bool fail(DWORD cause) {
    code = cause;
    return false;
  }

  DWORD code = 0;
};

Exports file_exports();
Exports choice_exports();
Exports find_exports();
Exports print_exports();

}  // namespace dosx::thunks::commdlg
