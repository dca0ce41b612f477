#pragma once

#include <span>
#include <string>

namespace dosx::installer {

// Whether a command line is `dosx setup ...`, and not a DOS program of that name.
bool is_setup_command(std::span<const std::string> arguments);

// Returns the exit status.
int run_setup(std::span<const std::string> arguments);

}  // namespace dosx::installer
