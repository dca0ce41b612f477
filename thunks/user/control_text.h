#pragma once

#include "thunks/user/messages.h"

// The text of windows and of list items.
namespace dosx::thunks::user {

std::string window_text(HWND window);
// False for a list whose items are only numbers of its owner's.
bool has_strings(HWND list, Control control);
std::optional<std::string> item_text(HWND list, Control control, WPARAM index);

// An edit control's text lies in Win32's memory. A program that asks for its local handle gets a
// copy in its own heap, which is kept up to date from then on.
uint16_t edit_handle(Kernel& kernel, HWND edit);
void set_edit_handle(Kernel& kernel, HWND edit, uint16_t handle);
void refresh_edit_handle(Kernel& kernel, HWND edit);

}  // namespace dosx::thunks::user
