#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dosx::platform {

// The arguments after the program's own name, in UTF-8. Windows hands main() a lossy copy, so
// there they come from the raw command line.
std::vector<std::string> process_arguments(int argc, const char* const* argv);

std::optional<std::filesystem::path> home_folder();
// $XDG_CONFIG_HOME/dosx, ~/.config/dosx or %APPDATA%\dosx. It need not exist.
std::optional<std::filesystem::path> user_config_folder();

// Neither throws, and every name that the host can hold survives the round trip: bytes that are
// not UTF-8 on Linux, and unpaired surrogates on Windows.
std::filesystem::path to_path(std::string_view utf8);
std::string to_utf8(const std::filesystem::path& path);

// A standard stream that the parent has closed would be taken by the next file to be opened. This
// keeps its place: reading it gives the end at once, and writing it fails.
void reserve_standard_streams();

enum class Output : uint8_t { standard, error };

// Writes text of our own, unbuffered. A file or pipe gets exactly these bytes, and a Windows
// console gets the characters. False if not all of it could be written.
bool write_text(Output output, std::string_view utf8);

// From now on, a fault within the system's own libraries ends the process with one line and this
// status, and not with the system's crash dialog. Only Windows' are handed what a guest has made.
void exit_on_system_fault(uint8_t status);

}  // namespace dosx::platform
