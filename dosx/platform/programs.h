#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

// This program as the host sees it, and others that it starts. Text is UTF-8.
namespace dosx::platform {

enum class Host : uint8_t { posix, windows, wine };
Host host();
// For a bug report, such as "Windows 10.0.26100" or "Linux 6.1.0 x86_64".
std::string describe_host();
// Of Windows, or the one that Wine claims. Linux has 0.
uint32_t windows_build();

std::filesystem::path own_program();
// The Windows command line, untouched. Empty on Linux.
std::string raw_command_line();
// How whoever started this program wants its first window shown, as one of Windows' SW_ numbers.
uint16_t show_state();
std::optional<std::filesystem::path> path_in_variable(const std::string& name);
// Also for the programs that this one starts.
void set_variable(const std::string& name, const std::string& value);

// Runs a program with this one's streams and show state, and returns its exit status. Empty if it
// did not start. On Windows the arguments are joined with spaces as they are.
std::optional<int> run_program(const std::filesystem::path& program,
                               std::span<const std::string> arguments);

// Windows only: the same with no console, and with this program's whole command line. If the status
// is above `highest_normal_status`, what it last wrote to standard error is shown in a message box.
int run_without_console(const std::filesystem::path& program, int highest_normal_status);

}  // namespace dosx::platform
