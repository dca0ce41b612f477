// The part of Screen that programs the VGA: modes, pages, cursors and fonts.

#include <algorithm>

#include "dosx/pc/video/screen.h"
#include "dosx/pc/video/video_rom.h"

namespace dosx::pc {

Screen::Screen(Machine& owner)
    : machine(owner),
      vga(owner),
      display(bios_data(owner.memory).field(&BiosData::display)),
      adapter(bios_data(owner.memory).field(&BiosData::adapter)) {
  video_rom::install(machine.memory);
  machine.set_vector(0x1F, video_rom::upper_font);
  // A VGA with 256 KiB and a colour monitor.
  adapter.store({.control = 0x60, .switches = 0xF9, .options = 0x41 | text_400_lines});
  set_mode(*find_mode(3), true);
}

const VideoMode& Screen::mode() const {
  const VideoMode* found = find_mode(display.get(&DisplayData::mode));
  return found != nullptr ? *found : *find_mode(3);
}

uint32_t Screen::columns() const {
  return std::clamp<uint32_t>(display.get(&DisplayData::columns), 1, 255);
}

uint32_t Screen::character_height() const {
  return std::clamp<uint32_t>(adapter.get(&AdapterData::character_height), 1, font_stride);
}

void Screen::set_mode(VideoMode mode, bool clears) {
  static constexpr std::array<uint8_t, 8> cga_modes{0x2C, 0x28, 0x2D, 0x29, 0x2A, 0x2E, 0x1E, 0x29};
  const uint8_t options = adapter.get(&AdapterData::options);
  if (mode.is_text() && !has(options, text_400_lines)) {
    mode.lines = has(options, text_200_lines) ? 200 : 350;
  }
  VgaRegisters registers = mode.registers();
  if (has(options, keeps_palette)) {
    std::copy_n(vga.registers.attribute.begin(), attribute::mode, registers.attribute.begin());
  } else {
    vga.dac = mode.palette();
    vga.dac_mask = 0xFF;
    if (has(options, sums_greys)) sum_to_grey(0, 256);
  }
  vga.registers = registers;
  vga.indexes = {};
  vga.memory.configure();
  vga.note_change();

  display.store({.mode = mode.number,
                 .columns = mode.columns,
                 .page_bytes = mode.page_bytes,
                 .crtc_port = mode.is_mono() ? vga_port::mono_crtc : vga_port::crtc,
                 .cga_mode = cga_modes[std::min<size_t>(mode.number, 7)],
                 .cga_colours = low_byte(mode.number == 6 ? 0x3F : 0x30)});
  adapter.set(&AdapterData::last_row, low_byte(mode.rows() - 1U));
  adapter.set(&AdapterData::character_height, mode.character_height());
  adapter.set(&AdapterData::control,
              with(adapter.get(&AdapterData::control), memory_kept, !clears));

  const RealPtr font = video_rom::font(mode.character_height());
  machine.set_vector(0x43, mode.is_text() ? video_rom::font(8) : font);
  if (clears) vga.memory.clear();
  if (!mode.is_text()) return;
  load_font(font, mode.character_height(), 0);
  set_cursor_shape(0x0607);
  constexpr uint32_t text_bytes = 0x8000;
  const std::array<Cell, page_size / sizeof(Cell)> blanks{};
  for (uint32_t offset = 0; clears && offset < text_bytes; offset += page_size) {
    machine.memory.write(mode.memory() + offset, blanks);
  }
}

void Screen::set_crtc_pair(uint8_t high_index, uint32_t value) {
  vga.registers.crtc[high_index] = high_byte(low_word(value));
  vga.registers.crtc[high_index + 1] = low_byte(value);
  vga.note_change();
}

void Screen::set_page(uint8_t page) {
  if (page >= mode().pages) return;
  const uint16_t start = low_word(uint32_t{page} * display.get(&DisplayData::page_bytes));
  display.set(&DisplayData::page, page);
  display.set(&DisplayData::page_start, start);
  set_crtc_pair(crtc::start_high, mode().is_text() ? start / 2U : start);
  set_cursor(page, cursor(page));
}

CellPosition Screen::cursor(uint8_t page) const {
  return display.get(&DisplayData::cursors)[page % pages];
}

void Screen::set_cursor(uint8_t page, CellPosition position) {
  auto cursors = display.get(&DisplayData::cursors);
  cursors[page % pages] = position;
  display.set(&DisplayData::cursors, cursors);
  if (page % pages != this->page()) return;
  set_crtc_pair(crtc::cursor_high, display.get(&DisplayData::page_start) / 2U +
                                       position.row * columns() + position.column);
}

void Screen::set_cursor_shape(uint16_t shape) {
  display.set(&DisplayData::cursor_shape, shape);
  uint32_t start = high_byte(shape) & 0x3F;
  uint32_t end = shape & crtc::scan_bits;
  // Programs give the lines of the CGA's eight-line characters.
  const uint32_t height = character_height();
  if (!has(adapter.get(&AdapterData::control), exact_cursor) && height > 8 && start < 8 &&
      end < 8 && end > 3) {
    const bool is_underline = start + 2 >= end;
    const uint32_t thickness = end - start;
    end = height - (is_underline ? 2 : 1);
    start = is_underline ? end - thickness : start > 2 ? height / 2 : start;
  }
  set_crtc_pair(crtc::cursor_start, make_word(low_byte(start), low_byte(end)));
}

void Screen::load_font(RealPtr glyphs, uint32_t height, uint32_t block, uint32_t first,
                       uint32_t count) {
  for (uint32_t i = 0; i < count && first + i < 256; ++i) {
    const uint32_t start = font_block_start(block) + (first + i) * font_stride;
    for (uint32_t line = 0; line < std::min(height, font_stride); ++line) {
      vga.memory.set_plane_byte(
          font_plane, start + line,
          machine.memory.read<uint8_t>((glyphs + (i * height + line)).linear()));
    }
  }
}

void Screen::set_character_height(uint32_t height) {
  if (!mode().is_text() || height < 2 || height > font_stride) return;
  VgaRegisters& registers = vga.registers;
  uint8_t& last_scan = registers.crtc[crtc::last_scan];
  last_scan = low_byte(with(last_scan, crtc::scan_bits, false) | (height - 1));
  const uint32_t row_count =
      std::clamp(registers.scan_lines() / registers.line_repeat() / height, 1U, 256U);
  adapter.set(&AdapterData::character_height, low_word(height));
  adapter.set(&AdapterData::last_row, low_byte(row_count - 1));
  display.set(&DisplayData::page_bytes, low_word((row_count * columns() * 2 + 0xFF) & ~0xFFU));
  set_cursor_shape(0x0607);
}

void Screen::sum_to_grey(uint32_t first, uint32_t count) {
  for (uint32_t i = first; i < first + count && i < vga.dac.size(); ++i) {
    DacEntry& entry = vga.dac[i];
    entry.fill(low_byte((entry[0] * 30U + entry[1] * 59U + entry[2] * 11U + 50) / 100));
  }
}

TextGrid Screen::text() {
  const VgaRegisters& registers = vga.registers;
  if (registers.is_graphics()) return {};
  TextGrid grid{.columns = registers.columns(),
                .blinks = has(registers.attribute[attribute::mode], attribute::blinking)};
  const uint32_t row_count = std::min(vga.frame_height() / registers.row_height(), 256U);
  const uint8_t cursor_start = registers.crtc[crtc::cursor_start] & 0x3F;
  const bool shows_cursor = cursor_start < registers.row_height() &&
                            cursor_start <= (registers.crtc[crtc::cursor_end] & crtc::scan_bits);
  grid.cells.resize(size_t{row_count} * grid.columns);
  for (uint32_t row = 0; row < row_count; ++row) {
    const uint32_t address = registers.start_address() + row * registers.crtc[crtc::offset] * 2;
    auto* const bytes = reinterpret_cast<uint8_t*>(&grid.cells[size_t{row} * grid.columns]);
    vga.memory.read_text(address * 2, {bytes, grid.columns * sizeof(Cell)});
    if (const uint32_t column = registers.cursor_address() - address;
        shows_cursor && column < grid.columns) {
      grid.cursor = {low_byte(column), low_byte(row)};
    }
  }
  return grid;
}

std::string TextGrid::line(uint32_t index) const {
  std::string text;
  for (const Cell cell : row(index))
    text += cell.character == 0 ? ' ' : static_cast<char>(cell.character);
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

}  // namespace dosx::pc
