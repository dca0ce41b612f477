#include "thunks/desktop/desktop.h"

#include "thunks/commdlg/module.h"
#include "thunks/gdi/module.h"
#include "thunks/libraries/modules.h"
#include "thunks/user/module.h"

namespace dosx::thunks {

void add_desktop_modules(krnl16::Builtins& builtins) {
  gdi::add_module(builtins);
  user::add_module(builtins);
  commdlg::add_module(builtins);
  libraries::add_modules(builtins);
}

}  // namespace dosx::thunks
