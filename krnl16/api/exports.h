#pragma once

#include "krnl16/builtins.h"

// The Windows 3.1 API, one family to a file.
namespace dosx::krnl16::api {

Exports global_exports();
Exports local_exports();
Exports selector_exports();
Exports module_exports();
Exports resource_exports();
Exports task_exports();
Exports file_exports();
Exports profile_exports();
Exports system_exports();
Exports floating_point_exports();
Exports user_exports();
Exports user_text_exports();
Exports keyboard_exports();

// Takes the interrupts that WIN87EM serves.
void hook_floating_point(Kernel& kernel);

}  // namespace dosx::krnl16::api
