#pragma once

#include <string>

// Tidying up for a process that ends without unwinding: by a signal, or with its console.
namespace dosx::platform {

// From now on, such an end calls remove_doomed_folder() first. The library leaves this to its host.
void catch_sudden_exits();

// There is one such folder at a time, and its path must last until it is forgotten.
void remove_at_sudden_exit(const char* folder);
void forget_at_sudden_exit(const char* folder);
// Safe in a signal handler.
void remove_doomed_folder();

// With all that it holds, as far as that can be done. It follows no link.
void remove_tree(const char* folder);
// Whether it is a folder, and no link, and this user's.
bool is_own_folder(const std::string& path);

}  // namespace dosx::platform
