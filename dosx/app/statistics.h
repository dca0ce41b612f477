#pragma once

#include <string>

#include "dosx/app/system.h"

namespace dosx::app {

// The lines of --stats.
std::string statistics(System& system);

}  // namespace dosx::app
