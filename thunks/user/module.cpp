#include "thunks/user/module.h"

#include "thunks/user/exports.h"

namespace dosx::thunks::user {

void add_module(Builtins& builtins) {
  for (const auto family : {class_exports, clipboard_exports, dialog_exports, directory_exports,
                            help_exports, hook_exports, input_exports, menu_exports,
                            message_exports, painting_exports, rectangle_exports, resource_exports,
                            session_exports, system_exports, window_data_exports, window_exports}) {
    builtins["USER"].add(family());
  }
  builtins["KEYBOARD"].add(keyboard_exports());
  builtins["DDEML"].add(ddeml_exports());
}

}  // namespace dosx::thunks::user
