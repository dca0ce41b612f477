#pragma once

#include <string>

#include "dosx/pc/devices/key_layout.h"
#include "dosx/platform/result.h"

namespace dosx::frontend {

// The keys of a name such as "ctrl+shift+f5", in the order of pressing. The error is a sentence.
platform::Result<std::vector<pc::Key>, std::string> parse_keys(std::string_view names);

}  // namespace dosx::frontend
