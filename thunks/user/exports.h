#pragma once

#include "thunks/common/win32.h"

// USER and KEYBOARD, one family to a file.
namespace dosx::thunks::user {

Exports class_exports();
Exports clipboard_exports();
Exports ddeml_exports();
Exports dialog_exports();
Exports directory_exports();
Exports help_exports();
Exports hook_exports();
Exports input_exports();
Exports keyboard_exports();
Exports menu_exports();
Exports message_exports();
Exports painting_exports();
Exports rectangle_exports();
Exports resource_exports();
Exports session_exports();
Exports system_exports();
Exports window_data_exports();
Exports window_exports();

}  // namespace dosx::thunks::user
