// Builds the three fonts while compiling: drawn glyphs come from font_art.h, accented letters are
// put together, and lines and blocks are worked out for each height.

#include "dosx/pc/video/font.h"

#include <algorithm>
#include <array>
#include <bit>

#include "dosx/memory/address.h"
#include "dosx/pc/video/font_art.h"

namespace dosx::pc {
namespace {

using Glyph = std::array<uint8_t, 16>;
using Glyphs = std::array<Glyph, 256>;

// Lines of the 16-line cell.
constexpr size_t capital_top = 2;
constexpr size_t small_top = 5;
constexpr size_t below_baseline = 12;
constexpr size_t art_lines = 13;

constexpr Glyphs read_art() {
  constexpr size_t pitch = 8;
  const auto digit = [](char text) {
    return static_cast<size_t>(text - (text < 'A' ? '0' : 'A' - 10));
  };
  Glyphs glyphs{};
  for (const char* strip = font_art.data() + 1; strip < font_art.data() + font_art.size();) {
    size_t heading = 0;
    while (strip[heading] != '\n') ++heading;
    const size_t count = heading / pitch + 1;
    const char* const dots = strip + heading + 1;
    for (size_t i = 0; i < count; ++i) {
      Glyph& glyph = glyphs[digit(strip[i * pitch]) * 16 + digit(strip[i * pitch + 1])];
      for (size_t line = 0; line < art_lines; ++line) {
        const char* const row = dots + (line * count + i) * pitch;
        uint32_t bits = 0;
        for (size_t dot = 0; dot < pitch; ++dot) bits = bits * 2 + (row[dot] == '#' ? 1 : 0);
        glyph[capital_top + line] = low_byte(bits);
      }
    }
    strip = dots + art_lines * count * pitch;
  }
  return glyphs;
}

// Copies lines `first` up to `end` to the `count` lines at `target`, leaving out those that are
// most like a neighbour.
constexpr void squeeze(Glyph glyph, size_t first, size_t end, uint8_t* target, size_t count) {
  for (; end - first > count; --end) {
    size_t dropped = first;
    int least = 1000;
    for (size_t line = first + 1; line < end; ++line) {
      // Of two lines the inner one goes, so that the outline stays. Long runs shrink first.
      const size_t inner = line + 1 == end ? line - 1 : line;
      const bool in_run = line + 1 < end && glyph[line + 1] == glyph[line];
      const int cost = 4 * std::popcount(low_byte(glyph[line] ^ glyph[line - 1])) -
                       (in_run ? 1 : 0) +
                       (std::popcount(glyph[inner]) > 5 && glyph[line] != glyph[line - 1] ? 16 : 0);
      if (cost < least) {
        least = cost;
        dropped = inner;
      }
    }
    std::copy(glyph.begin() + dropped + 1, glyph.end(), glyph.begin() + dropped);
  }
  std::copy_n(glyph.begin() + first, count, target);
}

constexpr Glyph fit(const Glyph& glyph, size_t height) {
  Glyph fitted{};
  if (height > 8) {
    std::copy_n(glyph.begin() + (16 - height) / 2, height, fitted.begin());
    return fitted;
  }
  const bool descends = glyph[below_baseline + 2] != 0;
  squeeze(glyph, capital_top, small_top, fitted.data(), 2);
  squeeze(glyph, small_top, below_baseline, &fitted[2], descends ? 4 : 5);
  squeeze(glyph, below_baseline, capital_top + art_lines, &fitted[descends ? 6 : 7],
          descends ? 2 : 1);
  const uint8_t lowest = glyph[below_baseline + 1];
  if (!descends) fitted[7] = lowest != 0 ? lowest : glyph[below_baseline];
  return fitted;
}

// For characters 80h to A5h: the letter, and the mark on it. A space is drawn whole in the art.
constexpr void add_accented_letters(Glyphs& glyphs, size_t height) {
  constexpr std::string_view letters = "CueaaaaceeeiiiAAE  ooouuyOU     aiounN";
  constexpr std::string_view marks = ",:'^:`o,^:`:^`:o'  ^:`^`:::     ''''~~";
  static_assert(letters.size() == marks.size());
  const size_t baseline_end = height == 16 ? 12 : height == 14 ? 11 : 7;
  const size_t letter_top = baseline_end - (height > 8 ? 7 : 5);
  for (size_t i = 0; i < letters.size(); ++i) {
    if (letters[i] == ' ') continue;
    Glyph& glyph = glyphs[0x80 + i];
    glyph = glyphs[static_cast<uint8_t>(letters[i])];
    if (marks[i] == ',') {
      glyph[baseline_end] = 0x18;
      if (height > 8) glyph[baseline_end + 1] = 0x70;
      continue;
    }
    size_t top = letter_top;
    if (letters[i] < 'a') {
      top -= height > 8 ? 1 : 0;
      squeeze(glyph, height > 8 ? letter_top - 3 : 0, baseline_end, &glyph[top],
              baseline_end - top);
    }
    constexpr std::array<uint16_t, 6> shapes{0x6C00, 0x1830, 0x386C, 0x3018, 0x3828, 0x76DC};
    const uint16_t shape = shapes[std::string_view(":'^`o~").find(marks[i])];
    const size_t mark_top = height > 8 ? top - 3 : 0;
    std::fill_n(glyph.begin(), top, 0);
    glyph[mark_top] = high_byte(shape);
    glyph[mark_top + 1] = low_byte(shape);
    if (height > 8 && marks[i] == ':') glyph[mark_top + 1] = high_byte(shape);
    if (height > 8 && marks[i] == 'o') glyph[mark_top + 2] = high_byte(shape);
  }
}

// `arms` has a hexadecimal digit each for up, down, left and right: none, single or double.
constexpr Glyph box_glyph(uint32_t arms, size_t height) {
  const uint32_t up = arms >> 12, down = arms >> 8 & 3, left = arms >> 4 & 3, right = arms & 3;
  const size_t middle = height / 2 - 1;
  Glyph glyph{};
  const auto paint = [&](size_t top, size_t bottom, uint32_t dots, bool on) {
    for (size_t y = top; y <= bottom; ++y)
      glyph[y] = low_byte(on ? glyph[y] | dots : glyph[y] & ~dots);
  };
  // A double arm is a broad band, whose middle is then cut out.
  const size_t reach = left == 2 || right == 2 ? 1 : 0;
  const uint32_t centre = up == 2 || down == 2 ? 0x7E : 0x18;
  const uint32_t left_side = 0xF0 | centre, right_side = 0x0F | centre;
  if (up != 0) paint(0, middle + reach, centre, true);
  if (down != 0) paint(middle - reach, height - 1, centre, true);
  if (left != 0) paint(middle - reach, middle + reach, left_side, true);
  if (right != 0) paint(middle - reach, middle + reach, right_side, true);
  if (up == 2) paint(0, middle - 1 + reach, 0x18, false);
  if (down == 2) paint(middle + 1 - reach, height - 1, 0x18, false);
  if (left == 2) paint(middle, middle, centre == 0x18 ? 0xE0 : 0xF8, false);
  if (right == 2) paint(middle, middle, centre == 0x18 ? 0x07 : 0x1F, false);
  // A single line that ends at a double one does not cross it.
  if (up == 2 && down == 2 && left + right == 1) paint(middle, middle, 0x18, false);
  if (left == 2 && right == 2 && up + down == 1) paint(middle, middle, 0x18, false);
  return glyph;
}

constexpr void add_lines_and_blocks(Glyphs& glyphs, size_t height) {
  constexpr std::array<uint16_t, 40> boxes{
      0x1100, 0x1110, 0x1120, 0x2210, 0x0210, 0x0120, 0x2220, 0x2200, 0x0220, 0x2020,
      0x2010, 0x1020, 0x0110, 0x1001, 0x1011, 0x0111, 0x1101, 0x0011, 0x1111, 0x1102,
      0x2201, 0x2002, 0x0202, 0x2022, 0x0222, 0x2202, 0x0022, 0x2222, 0x1022, 0x2011,
      0x0122, 0x0211, 0x2001, 0x1002, 0x0102, 0x0201, 0x2211, 0x1122, 0x1010, 0x0101};
  for (size_t i = 0; i < boxes.size(); ++i) glyphs[0xB3 + i] = box_glyph(boxes[i], height);
  for (size_t y = 0; y < height; ++y) {
    const bool odd = y % 2 != 0;
    glyphs[0x08][y] = low_byte(~uint32_t{glyphs[0x07][y]});
    glyphs[0x0A][y] = low_byte(~uint32_t{glyphs[0x09][y]});
    glyphs[0xB0][y] = odd ? 0x22 : 0x88;
    glyphs[0xB1][y] = odd ? 0x55 : 0xAA;
    glyphs[0xB2][y] = odd ? 0xDD : 0x77;
    glyphs[0xDB][y] = 0xFF;
    glyphs[y < height / 2 ? 0xDF : 0xDC][y] = 0xFF;
    glyphs[0xDD][y] = 0xF0;
    glyphs[0xDE][y] = 0x0F;
  }
  // The halves of the integral sign meet.
  glyphs[0xF4][height - 1] = glyphs[0xF5][0] = glyphs[0xF5][1] = 0x18;
}

constexpr Glyphs drawn_glyphs = read_art();

template <size_t height>
constexpr std::array<uint8_t, 256 * height> make_font() {
  Glyphs glyphs{};
  for (size_t i = 0; i < glyphs.size(); ++i) glyphs[i] = fit(drawn_glyphs[i], height);
  add_accented_letters(glyphs, height);
  add_lines_and_blocks(glyphs, height);
  std::array<uint8_t, 256 * height> bytes{};
  for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = glyphs[i / height][i % height];
  return bytes;
}

}  // namespace

std::span<const uint8_t> font_bytes(uint32_t height) {
  static constexpr auto small = make_font<8>();
  static constexpr auto medium = make_font<14>();
  static constexpr auto large = make_font<16>();
  if (height == 8) return small;
  if (height == 14) return medium;
  return large;
}

}  // namespace dosx::pc
