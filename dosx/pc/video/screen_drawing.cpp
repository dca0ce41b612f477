// The part of Screen that reads and writes characters and pixels.

#include <algorithm>

#include "dosx/pc/video/screen.h"

namespace dosx::pc {
namespace {

constexpr uint8_t exclusive_or = 0x80;
constexpr uint32_t glyph_width = 8;

// How far a CGA pixel's bits are from the low end of their byte.
uint32_t cga_shift(const VideoMode& mode, uint32_t x) {
  return 8 - mode.pixel_bits - x * mode.pixel_bits % 8;
}

}  // namespace

Linear Screen::cell_address(uint8_t page, CellPosition position) const {
  const uint32_t start = page % pages * uint32_t{display.get(&DisplayData::page_bytes)};
  return mode().memory() + (start + (position.row * columns() + position.column) * 2) % 0x8000;
}

Linear Screen::cga_address(uint32_t x, uint32_t y) const {
  return mode().memory() + (y % 2 * 0x2000 + y / 2 * 80 + x * mode().pixel_bits / 8) % 0x4000;
}

uint32_t Screen::planar_offset(uint8_t page, uint32_t x, uint32_t y) const {
  return page % mode().pages * uint32_t{mode().page_bytes} + y * columns() + x / 8;
}

uint8_t Screen::read_pixel(uint8_t page, uint32_t x, uint32_t y) {
  const VideoMode& shown = mode();
  switch (shown.layout) {
    case VideoMode::Layout::cga:
      return low_byte(machine.memory.read<uint8_t>(cga_address(x, y)) >> cga_shift(shown, x) &
                      ((1U << shown.pixel_bits) - 1));
    case VideoMode::Layout::planar: {
      const uint32_t bits = vga.memory.at(planar_offset(page, x, y)) >> (7 - x % 8);
      return low_byte((bits & 1) | (bits >> 7 & 2) | (bits >> 14 & 4) | (bits >> 21 & 8));
    }
    case VideoMode::Layout::packed:
      return machine.memory.read<uint8_t>(shown.memory() + low_word(y * 320 + x));
    default: return 0;
  }
}

void Screen::write_pixel(uint8_t page, uint32_t x, uint32_t y, uint8_t colour) {
  const VideoMode& shown = mode();
  if (shown.layout == VideoMode::Layout::packed) {
    machine.memory.write(shown.memory() + low_word(y * 320 + x), colour);
    return;
  }
  const uint32_t flips = has(colour, exclusive_or) ? colour : colour ^ read_pixel(page, x, y);
  if (shown.layout == VideoMode::Layout::cga) {
    const memory::Ref<uint8_t> byte(machine.memory, cga_address(x, y));
    byte.store(
        low_byte(byte.load() ^ (flips & ((1U << shown.pixel_bits) - 1)) << cga_shift(shown, x)));
  } else if (shown.layout == VideoMode::Layout::planar) {
    const uint32_t bits = (flips & 1) | (flips & 2) << 7 | (flips & 4) << 14 | (flips & 8) << 21;
    vga.memory.at(planar_offset(page, x, y)) ^= bits << (7 - x % 8);
  }
}

Linear Screen::glyph_address(uint8_t character) const {
  constexpr uint8_t upper_half = 0x80;
  if (mode().layout == VideoMode::Layout::cga && character >= upper_half) {
    return (machine.vector(0x1F) + (character - upper_half) * 8U).linear();
  }
  return (machine.vector(0x43) + character * character_height()).linear();
}

void Screen::draw_glyph(uint8_t page, CellPosition position, Cell cell) {
  const bool combines = has(cell.attribute, exclusive_or) && mode().pixel_bits < 8;
  const Linear glyph = glyph_address(cell.character);
  const uint32_t height = character_height();
  for (uint32_t line = 0; line < height; ++line) {
    const auto dots = machine.memory.read<uint8_t>(glyph + line);
    for (uint32_t dot = 0; dot < glyph_width; ++dot) {
      const bool lit = has(dots, 0x80U >> dot);
      if (!lit && combines) continue;
      write_pixel(page, position.column * glyph_width + dot, position.row * height + line,
                  lit ? cell.attribute : 0);
    }
  }
}

uint8_t Screen::recognise_glyph(uint8_t page, CellPosition position) {
  const uint32_t height = character_height();
  std::vector<uint8_t> shown(height);
  for (uint32_t i = 0; i < height * glyph_width; ++i) {
    const uint32_t line = i / glyph_width;
    const uint8_t pixel = read_pixel(page, position.column * glyph_width + i % glyph_width,
                                     position.row * height + line);
    shown[line] = low_byte(shown[line] * 2U + (pixel != 0 ? 1 : 0));
  }
  std::vector<uint8_t> glyph(height);
  for (uint32_t character = 0; character < 256; ++character) {
    machine.memory.read_bytes(glyph_address(low_byte(character)), glyph);
    if (glyph == shown) return low_byte(character);
  }
  return 0;
}

Cell Screen::read_cell(uint8_t page, CellPosition position) {
  if (!mode().is_text()) return {recognise_glyph(page, position), 0};
  return machine.memory.read<Cell>(cell_address(page, position));
}

void Screen::write_cells(uint8_t page, CellPosition position, Cell cell, bool colours,
                         uint32_t count) {
  const bool is_text = mode().is_text();
  const uint32_t width = columns();
  const uint32_t first = position.row * width + position.column;
  for (uint32_t index = first; index < first + count && index < width * 256; ++index) {
    const CellPosition at{low_byte(index % width), low_byte(index / width)};
    if (!is_text) {
      if (at.row < rows()) draw_glyph(page, at, cell);
    } else if (colours) {
      machine.memory.write(cell_address(page, at), cell);
    } else {
      machine.memory.write(cell_address(page, at), cell.character);
    }
  }
}

void Screen::copy_row(Area area, uint8_t to, uint8_t from) {
  const uint32_t width = area.last.column + 1U - area.first.column;
  const uint8_t shown = page();
  if (mode().is_text()) {
    machine.memory.copy(cell_address(shown, {area.first.column, to}),
                        cell_address(shown, {area.first.column, from}), width * 2);
    return;
  }
  const uint32_t height = character_height();
  const bool is_planar = mode().layout == VideoMode::Layout::planar;
  for (uint32_t line = 0; line < height; ++line) {
    for (uint32_t dot = 0; dot < width * glyph_width; dot += is_planar ? glyph_width : 1) {
      const uint32_t x = area.first.column * glyph_width + dot;
      if (is_planar) {
        vga.memory.at(planar_offset(shown, x, to * height + line)) =
            vga.memory.at(planar_offset(shown, x, from * height + line));
      } else {
        write_pixel(shown, x, to * height + line, read_pixel(shown, x, from * height + line));
      }
    }
  }
}

void Screen::blank_row(Area area, uint8_t row, uint8_t attribute) {
  const uint32_t width = area.last.column + 1U - area.first.column;
  if (mode().is_text()) {
    const Linear start = cell_address(page(), {area.first.column, row});
    for (uint32_t i = 0; i < width; ++i) machine.memory.write(start + i * 2, Cell{' ', attribute});
    return;
  }
  const uint32_t height = character_height();
  const uint8_t colour = mode().pixel_bits < 8 ? with(attribute, exclusive_or, false) : attribute;
  for (uint32_t y = row * height; y < (row + 1U) * height; ++y) {
    for (uint32_t dot = 0; dot < width * glyph_width; ++dot) {
      write_pixel(page(), area.first.column * glyph_width + dot, y, colour);
    }
  }
}

void Screen::scroll(Area area, int lines, uint8_t attribute) {
  area.last = {std::min(area.last.column, low_byte(columns() - 1)),
               std::min(area.last.row, low_byte(rows() - 1))};
  if (area.first.column > area.last.column) return;
  const bool is_whole = area.first == CellPosition{} && area.last.column + 1U == columns() &&
                        area.last.row + 1U == rows();
  if (observer_ != nullptr && is_whole && lines == 1) observer_->top_row_leaves();
  for (int i = 0; i <= area.last.row - area.first.row; ++i) {
    const auto row = static_cast<uint8_t>(lines > 0 ? area.first.row + i : area.last.row - i);
    if (const int from = row + lines;
        lines != 0 && from >= area.first.row && from <= area.last.row) {
      copy_row(area, row, static_cast<uint8_t>(from));
    } else {
      blank_row(area, row, attribute);
    }
  }
}

void Screen::put(uint8_t page, Cell cell, bool colours) {
  const CellPosition start = cursor(page);
  uint32_t column = start.column;
  uint32_t row = start.row;
  switch (cell.character) {
    case '\a': return;
    case '\b': column -= column > 0 ? 1 : 0; break;
    case '\r': column = 0; break;
    case '\n': ++row; break;
    default:
      write_cells(page, start, cell, colours);
      if (++column >= columns()) {
        column = 0;
        ++row;
      }
  }
  if (row >= rows()) {
    row = rows() - 1;
    const uint8_t attribute = mode().is_text() ? read_cell(page, {0, low_byte(row)}).attribute : 0;
    scroll({{0, 0}, {0xFF, 0xFF}}, 1, attribute);
  }
  set_cursor(page, {low_byte(column), low_byte(row)});
}

void Screen::teletype(std::string_view text, uint8_t colour) {
  if (listener_) listener_(text);
  if (observer_ != nullptr) observer_->teletype_begins(text);
  for (const char character : text) put(page(), {static_cast<uint8_t>(character), colour}, false);
  if (observer_ != nullptr) observer_->teletype_ends();
}

}  // namespace dosx::pc
