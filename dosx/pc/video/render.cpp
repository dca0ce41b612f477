// What the CRTC and the attribute controller make of video memory.

#include <algorithm>

#include "dosx/pc/video/vga.h"

namespace dosx::pc {
namespace {

constexpr uint32_t widest_column = 9;

bool is_packed(const VgaRegisters& registers) {
  return has(registers.graphics[graphics::mode], graphics::packed);
}

uint32_t column_width(const VgaRegisters& registers) {
  if (registers.is_graphics()) return is_packed(registers) ? 4 : 8;
  return has(registers.sequencer[sequencer::clocking], sequencer::eight_dots) ? 8 : widest_column;
}

// The frame has one row for each run of scan lines that are bound to be alike.
uint32_t lines_per_pixel(const VgaRegisters& registers) {
  const bool rows_repeat =
      registers.is_graphics() && has(registers.crtc[crtc::mode], crtc::not_interlaced);
  return registers.line_repeat() * (rows_repeat ? registers.row_height() : 1);
}

class Beam {
 public:
  Beam(Vga& vga, bool lit) : registers_(vga.registers), planes_(vga.memory.planes()), lit_(lit) {
    for (uint32_t value = 0; value < colours_.size(); ++value) {
      const uint32_t index = is_packed(registers_) ? value : through_palette(value);
      for (const uint32_t component : vga.dac[index & vga.dac_mask]) {
        colours_[value] = colours_[value] << 8 | low_byte(component << 2 | component >> 4);
      }
    }
  }

  void draw_line(uint32_t scan_line, std::span<uint32_t> pixels) {
    const uint8_t preset = registers_.crtc[crtc::preset_row];
    const bool below_split = scan_line > registers_.split_line();
    const uint32_t line = below_split
                              ? (scan_line - registers_.split_line() - 1) / registers_.line_repeat()
                              : scan_line / registers_.line_repeat() + (preset & crtc::scan_bits);
    const uint32_t start = (below_split ? 0 : registers_.start_address() + (preset >> 5 & 3)) +
                           line / registers_.row_height() * registers_.crtc[crtc::offset] * 2;
    const uint32_t scan = line % registers_.row_height();
    const uint32_t width = column_width(registers_);
    // Panning brings one more column into view.
    for (uint32_t column = 0; column <= registers_.columns(); ++column) {
      uint8_t* const values = &values_[column * width];
      const uint32_t bytes = fetch(start + column, scan);
      registers_.is_graphics() ? shift_out(bytes, values)
                               : draw_character(bytes, low_word(start + column), scan, values);
    }
    const bool pans = !below_split || !has_mode(attribute::split_unpanned);
    std::ranges::transform(std::span(values_).subspan(pans ? panning(width) : 0, pixels.size()),
                           pixels.begin(), [this](uint8_t value) { return colours_[value]; });
  }

 private:
  bool has_mode(uint8_t bit) const { return has(registers_.attribute[attribute::mode], bit); }

  uint32_t through_palette(uint32_t value) const {
    const uint32_t entry =
        registers_.attribute[value & registers_.attribute[attribute::plane_enable] & 0xF];
    const uint32_t select = uint32_t{registers_.attribute[attribute::colour_select]} << 4;
    const uint32_t selected_bits = has_mode(attribute::pages_of_16) ? 0xF0 : 0xC0;
    return (select & selected_bits) | (entry & ~selected_bits);
  }

  uint32_t panning(uint32_t width) const {
    const uint32_t count = registers_.attribute[attribute::panning] & 0xF;
    if (width == widest_column) return count < 8 ? count + 1 : 0;
    return (count & 7) * width / 8;
  }

  uint32_t fetch(uint32_t address, uint32_t scan) const {
    constexpr uint32_t interlace_bit = 0x2000;
    const uint8_t mode = registers_.crtc[crtc::mode];
    if (has(registers_.crtc[crtc::underline], crtc::dword_addresses)) {
      address *= 4;
    } else if (!has(mode, crtc::byte_addresses)) {
      address *= 2;
    }
    if (!has(mode, crtc::not_interlaced)) address = with(address, interlace_bit, has(scan, 1));
    return planes_[address % VideoMemory::plane_size];
  }

  void shift_out(uint32_t bytes, uint8_t* values) const {
    if (is_packed(registers_)) {
      for (uint32_t i = 0; i < 4; ++i) values[i] = low_byte(bytes >> 8 * i);
    } else if (has(registers_.graphics[graphics::mode], graphics::interleaved)) {
      for (uint32_t i = 0; i < 8; ++i) values[i] = bytes >> (i / 4 * 8 + 6 - i % 4 * 2) & 3;
    } else {
      // The product gathers one bit of each plane in the top byte.
      for (uint32_t i = 0; i < 8; ++i) {
        values[i] = low_byte((bytes >> (7 - i) & 0x01010101) * 0x01020408 >> 24);
      }
    }
  }

  bool is_cursor_at(uint16_t address, uint32_t scan) const {
    const uint8_t start = registers_.crtc[crtc::cursor_start];
    return lit_ && address == registers_.cursor_address() && !has(start, crtc::cursor_off) &&
           scan >= (start & crtc::scan_bits) &&
           scan <= (registers_.crtc[crtc::cursor_end] & crtc::scan_bits);
  }

  void draw_character(uint32_t bytes, uint16_t address, uint32_t scan, uint8_t* values) const {
    const uint8_t character = low_byte(bytes);
    const uint8_t colours = low_byte(bytes >> 8);
    const uint32_t maps = registers_.sequencer[sequencer::character_maps];
    const uint32_t block =
        has(colours, 0x08) ? (maps >> 2 & 3) | (maps >> 3 & 4) : (maps & 3) | (maps >> 2 & 4);
    const uint32_t glyph = font_block_start(block) + character * font_stride;
    uint32_t dots = uint32_t{low_byte(planes_[glyph + scan] >> 8 * font_plane)} << 1;
    if (has_mode(attribute::line_graphics) && (character & 0xE0) == 0xC0) dots |= dots >> 1 & 1;
    const bool underlined =
        (colours & 0x77) == 1 && scan == (registers_.crtc[crtc::underline] & crtc::scan_bits);
    const bool blinks = has_mode(attribute::blinking) && has(colours, 0x80);
    if (blinks && !lit_) dots = 0;
    if (underlined || is_cursor_at(address, scan)) dots = ~0U;
    const uint8_t background = colours >> 4 & (blinks ? 0x7 : 0xF);
    for (uint32_t i = 0; i < widest_column; ++i) {
      values[i] = has(dots, 0x100U >> i) ? colours & 0xF : background;
    }
  }

  const VgaRegisters& registers_;
  std::span<const uint32_t> planes_;
  bool lit_;
  std::array<uint32_t, 256> colours_{};
  std::array<uint8_t, 257 * widest_column> values_{};
};

}  // namespace

uint32_t Vga::frame_width() const { return registers.columns() * column_width(registers); }

uint32_t Vga::frame_height() const {
  return std::max(registers.scan_lines() / lines_per_pixel(registers), 1U);
}

Frame Vga::render(bool lit) {
  Frame frame{frame_width(), frame_height()};
  frame.pixels.resize(size_t{frame.width} * frame.height);
  if (has(registers.sequencer[sequencer::clocking], sequencer::screen_off) ||
      !has(indexes.attribute, attribute::display_on)) {
    return frame;
  }
  Beam beam(*this, lit);
  for (uint32_t y = 0; y < frame.height; ++y) {
    beam.draw_line(y * lines_per_pixel(registers),
                   std::span(frame.pixels).subspan(size_t{y} * frame.width, frame.width));
  }
  return frame;
}

}  // namespace dosx::pc
