#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace dosx::guests {

// The program assembled from NAME.asm in this folder, for a NAME such as "exit.exe".
std::vector<uint8_t> bundled(std::string_view name);

}  // namespace dosx::guests
