#pragma once

#include <span>
#include <string>

namespace dosx::app {

// All of dosx, given its arguments. Returns the exit status.
int run(std::span<const std::string> arguments);

}  // namespace dosx::app
