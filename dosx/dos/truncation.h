#pragma once

#include <optional>
#include <string>

#include "dosx/dos/open_file.h"

namespace dosx::dos {

// Says how a program's file is empty, or shorter than its own headers say. DOS runs many such
// files, and they then fail in ways that hide the cause.
std::optional<std::string> describe_truncation(OpenFile& file);

}  // namespace dosx::dos
