#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "dosx/formats/geometry.h"

namespace dosx::formats {

// A resource that is named by a number is spelled "#12". A place's `right` and `bottom` are sizes.
struct Dialog {
  struct Font {
    uint16_t points = 0;
    std::string face;
  };
  struct Control {
    Rect16 place;
    int16_t id = 0;
    uint32_t style = 0;
    std::variant<uint8_t, std::string> window_class;  // A standard one has a number from 80h.
    std::string text;
  };

  uint32_t style = 0;
  Rect16 place;
  std::string menu;
  std::string window_class;
  std::string caption;
  std::optional<Font> font;
  std::vector<Control> controls;
};

// Empty if the template is cut short.
std::optional<Dialog> read_dialog(std::string_view bytes);

}  // namespace dosx::formats
