#pragma once

#include <cstdint>

namespace dosx::formats {

// Also the guest's SIZE.
struct Point16 {
  int16_t x = 0, y = 0;
};
static_assert(sizeof(Point16) == 4);

struct Rect16 {
  int16_t left = 0, top = 0, right = 0, bottom = 0;
};
static_assert(sizeof(Rect16) == 8);

}  // namespace dosx::formats
