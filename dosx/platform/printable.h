#pragma once

#include <string>
#include <string_view>

namespace dosx::platform {

// UTF-8 with nothing left in it that could drive a terminal. Control characters become \xNN.
std::string printable(std::string_view text);
// The same, but line feeds stay.
std::string printable_lines(std::string_view text);

}  // namespace dosx::platform
