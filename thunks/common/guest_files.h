#pragma once

#include "thunks/common/win32.h"

// Files that the guest names, in the ANSI code page. They are reached through DOS, which keeps them
// to the mapped drives.
namespace dosx::thunks {

std::optional<std::string> read_guest_file(Kernel& kernel, std::string_view name);
bool write_guest_file(Kernel& kernel, std::string_view name, std::string_view bytes);

// Where a file or folder that exists lies on the host.
std::optional<std::filesystem::path> host_path_of(Kernel& kernel, std::string_view name);
// For a file that the host is to write. That write_guest_file() worked proves nothing, because the
// guest's own INT 21h handler may have said so.
std::optional<std::filesystem::path> writable_host_path_of(Kernel& kernel, std::string_view name);
// Empty if no drive holds the file. One that does not exist yet needs a name that DOS can give it.
std::optional<std::string> guest_path_of(Kernel& kernel, const std::filesystem::path& path);

}  // namespace dosx::thunks
