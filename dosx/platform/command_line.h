#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dosx::platform {

std::string_view after_program_name(std::string_view line);

// The arguments after the program's name, by the rules of Microsoft's C runtime. Unlike MinGW's
// start-up code, this leaves wildcards alone: they belong to the guest.
std::vector<std::string> split_windows_command_line(std::string_view line);

}  // namespace dosx::platform
