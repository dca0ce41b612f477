#pragma once

#include "installer/changes.h"

namespace dosx::installer {

// The smallest edit that gives `key` in `section` a value, in an INI file that is in a code page or
// in UTF-16. All three are ASCII.
Splice set_in_ini(std::string_view file, std::string_view section, std::string_view key,
                  std::string_view value);

}  // namespace dosx::installer
