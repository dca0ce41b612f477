#pragma once

#include <span>
#include <string>

namespace dosx::app {

// All of dosx, given its arguments. Returns the exit status.
int run(std::span<const std::string> arguments);

// Runs a program in the place of Wine, otvdm or Windows, and so with the host's drives.
int run_for_host(const std::string& program, const std::string& tail);

}  // namespace dosx::app
