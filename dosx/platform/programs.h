#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

// This program as the host sees it, and others that it starts. Text is UTF-8.
namespace dosx::platform {

enum class Host : uint8_t { posix, windows, wine };
Host host();

std::filesystem::path own_program();
// The Windows command line after this program's name, untouched. Empty on Linux.
std::string raw_arguments();
std::optional<std::filesystem::path> path_in_variable(const std::string& name);
// Also for the programs that this one starts.
void set_variable(const std::string& name, const std::string& value);

// Runs a program with this one's streams, and returns its exit status. Empty if it did not start.
// On Windows the arguments are joined with spaces as they are.
std::optional<int> run_program(const std::filesystem::path& program,
                               std::span<const std::string> arguments);

// Windows only: the same with no console. If the status is above `highest_normal_status`, what the
// program last wrote to standard error is shown in a message box.
int run_without_console(const std::filesystem::path& program, const std::string& arguments,
                        int highest_normal_status);

}  // namespace dosx::platform
