#pragma once

#include <cstdint>
#include <span>

namespace dosx::pc {

// The 256 glyphs of code page 437, eight dots wide and 8, 14 or 16 lines high.
std::span<const uint8_t> font_bytes(uint32_t height);

}  // namespace dosx::pc
