#pragma once

#include "thunks/common/win32.h"

namespace dosx::thunks::gdi {

// ExtTextOut. `advances` counts only if it has one for each character.
bool draw_text(HDC dc, POINT at, uint16_t options, const RECT* rect, const std::string& text,
               const std::vector<int16_t>& advances);

}  // namespace dosx::thunks::gdi
