#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "dosx/platform/escape_sequences.h"
#include "dosx/platform/unicode.h"

namespace dosx::platform {
namespace {

std::string select_colours(uint8_t colours) {
  // The terminal has red and blue the other way round.
  const auto code = [](int colour) {
    return std::array{0, 4, 2, 6, 1, 5, 3, 7}[static_cast<size_t>(colour & 7)] +
           ((colour & 8) != 0 ? 60 : 0);
  };
  return fmt::format("\033[{};{}m", 30 + code(colours), 40 + code(colours >> 4));
}

std::string move_cursor(int x, int y) { return fmt::format("\033[{};{}H", y + 1, x + 1); }

}  // namespace

std::string Painter::paint(const TerminalPicture& picture, Size room) {
  if (picture == shown_ && room == room_) return {};
  const int height = std::min(picture.size.height, room.height);
  int first_row = std::min(first_row_, picture.size.height - height);
  if (picture.cursor)
    first_row = std::clamp(first_row, picture.cursor->y - height + 1, picture.cursor->y);
  const bool afresh = picture.size != shown_.size || room != room_ || first_row != first_row_;

  std::string text = "\033[?25l";
  if (afresh) text += clear_screen;
  if (picture.wants_mouse != shown_.wants_mouse) {
    text += picture.wants_mouse ? "\033[?1002h\033[?1006h" : "\033[?1002l\033[?1006l";
  }
  std::optional<uint8_t> colours;
  for (int y = 0; y < height; ++y) {
    bool in_place = false;
    for (int x = 0; x < std::min(picture.size.width, room.width); ++x) {
      const auto index =
          static_cast<size_t>(y + first_row) * static_cast<size_t>(picture.size.width) +
          static_cast<size_t>(x);
      const TerminalPicture::Cell cell = picture.cells[index];
      const bool differs = afresh || cell != shown_.cells[index];
      if (differs) {
        if (!in_place) text += move_cursor(x, y);
        if (colours != cell.colours) text += select_colours(cell.colours);
        colours = cell.colours;
        text += utf16_to_utf8({&cell.character, 1});
      }
      in_place = differs;
    }
  }
  if (picture.cursor)
    text += move_cursor(picture.cursor->x, picture.cursor->y - first_row) + "\033[?25h";
  shown_ = picture;
  room_ = room;
  first_row_ = first_row;
  return text;
}

}  // namespace dosx::platform
