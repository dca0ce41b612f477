#pragma once

#include "krnl16/builtins.h"
#include "krnl16/profile.h"
#include "krnl16/tasks.h"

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
Exports tool_help_exports();
Exports version_exports();
Exports expansion_exports();

// Of OpenFile, above the mode that DOS takes.
namespace open_style {
inline constexpr uint16_t parse = 0x0100;
inline constexpr uint16_t remove = 0x0200;
inline constexpr uint16_t verify_or_search = 0x0400;
inline constexpr uint16_t create = 0x1000;
inline constexpr uint16_t exists = 0x4000;
inline constexpr uint16_t reopen = 0x8000;
}  // namespace open_style

// USER and GDI have no 64 KiB heaps to run out of. Windows 3.1 starts with about this much.
inline constexpr uint16_t free_resources_percent = 90;

// As WinExec does. `name` is in DOS's code page.
uint16_t run_by_name(Kernel& kernel, std::string name, const Command& command);
Profile read_profile(Kernel& kernel, std::string_view name);

// Takes the interrupts that WIN87EM serves.
void hook_floating_point(Kernel& kernel);

}  // namespace dosx::krnl16::api
