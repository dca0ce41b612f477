#pragma once

#include "dosx/memory/address.h"
#include "dosx/pc/video/vga_registers.h"

namespace dosx::pc {

// One of the standard modes.
struct VideoMode {
  enum class Layout : uint8_t { text, cga, planar, packed };

  uint8_t number;
  Layout layout;
  uint8_t pixel_bits;
  uint8_t columns;
  uint16_t lines;
  uint16_t page_bytes;
  uint8_t pages;
  uint8_t table_index;  // In the video parameter table.

  bool is_text() const { return layout == Layout::text; }
  bool is_mono() const { return number == 0x07 || number == 0x0F; }
  uint8_t character_height() const { return lines == 200 ? 8 : lines == 350 ? 14 : 16; }
  uint8_t rows() const { return low_byte(lines / character_height()); }
  Linear memory() const { return {number == 7 ? 0xB0000U : number < 7 ? 0xB8000U : 0xA0000U}; }

  VgaRegisters registers() const;
  Dac palette() const;
};

const std::array<VideoMode, 15>& video_modes();
// Null for any other number.
const VideoMode* find_mode(uint8_t number);

}  // namespace dosx::pc
