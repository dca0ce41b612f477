#include "thunks/commdlg/module.h"

#include "thunks/commdlg/dialogs.h"

namespace dosx::thunks::commdlg {

void add_module(Builtins& builtins) {
  krnl16::Builtin& module = builtins["COMMDLG"];
  for (const auto family : {file_exports, choice_exports, find_exports, print_exports}) {
    module.add(family());
  }
  module.add({far_pascal(26, "CommDlgExtendedError", [](LastError& error) { return error.code; })});
}

}  // namespace dosx::thunks::commdlg
