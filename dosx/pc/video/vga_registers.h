#pragma once

#include <array>
#include <cstdint>

#include "dosx/pc/bits.h"

namespace dosx::pc {

namespace vga_port {
enum : uint16_t {
  mono_crtc = 0x3B4,
  attribute = 0x3C0,
  attribute_data = 0x3C1,
  miscellaneous = 0x3C2,
  enable = 0x3C3,
  sequencer = 0x3C4,
  sequencer_data = 0x3C5,
  dac_mask = 0x3C6,
  dac_read = 0x3C7,
  dac_write = 0x3C8,
  dac_data = 0x3C9,
  feature = 0x3CA,
  miscellaneous_read = 0x3CC,
  graphics = 0x3CE,
  graphics_data = 0x3CF,
  crtc = 0x3D4,
  crtc_data = 0x3D5,
  status = 0x3DA,
};
}  // namespace vga_port

// The indexes of each group of registers, then the bits that matter here.
namespace sequencer {
enum : uint8_t { reset, clocking, map_mask, character_maps, memory_mode, count };
inline constexpr uint8_t eight_dots = 0x01;  // clocking
inline constexpr uint8_t half_clock = 0x08;
inline constexpr uint8_t screen_off = 0x20;
inline constexpr uint8_t sequential = 0x04;  // memory_mode
inline constexpr uint8_t chain_4 = 0x08;
}  // namespace sequencer

namespace graphics {
enum : uint8_t {
  set_reset,
  enable_set_reset,
  colour_compare,
  rotate,
  read_map,
  mode,
  miscellaneous,
  colour_care,
  bit_mask,
  count
};
inline constexpr uint8_t write_mode = 0x03;  // mode
inline constexpr uint8_t compares = 0x08;
inline constexpr uint8_t odd_even = 0x10;
inline constexpr uint8_t interleaved = 0x20;
inline constexpr uint8_t packed = 0x40;
inline constexpr uint8_t chain_odd_even = 0x02;  // miscellaneous
}  // namespace graphics

namespace crtc {
enum : uint8_t {
  last_column = 0x01,
  vertical_total = 0x06,
  overflow,
  preset_row,
  last_scan,
  cursor_start,
  cursor_end,
  start_high,
  start_low,
  cursor_high,
  cursor_low,
  retrace_start,
  retrace_end,
  last_line,
  offset,
  underline,
  blank_start,
  blank_end,
  mode,
  line_compare,
  count
};
inline constexpr uint8_t scan_bits = 0x1F;        // last_scan, cursor_start, cursor_end
inline constexpr uint8_t double_scan = 0x80;      // last_scan
inline constexpr uint8_t cursor_off = 0x20;       // cursor_start
inline constexpr uint8_t write_protect = 0x80;    // retrace_end
inline constexpr uint8_t dword_addresses = 0x40;  // underline
inline constexpr uint8_t not_interlaced = 0x01;   // mode
inline constexpr uint8_t byte_addresses = 0x40;
}  // namespace crtc

namespace attribute {
enum : uint8_t { mode = 0x10, overscan, plane_enable, panning, colour_select, count };
inline constexpr uint8_t graphics_mode = 0x01;  // mode
inline constexpr uint8_t line_graphics = 0x04;
inline constexpr uint8_t blinking = 0x08;
inline constexpr uint8_t split_unpanned = 0x20;
inline constexpr uint8_t pages_of_16 = 0x80;
inline constexpr uint8_t display_on = 0x20;  // In the index.
}  // namespace attribute

// Six bits each of red, green and blue.
using DacEntry = std::array<uint8_t, 3>;
using Dac = std::array<DacEntry, 256>;

struct VgaRegisters {
  uint8_t miscellaneous = 0;
  std::array<uint8_t, sequencer::count> sequencer{};
  std::array<uint8_t, crtc::count> crtc{};
  std::array<uint8_t, attribute::count> attribute{};
  std::array<uint8_t, graphics::count> graphics{};

  bool operator==(const VgaRegisters&) const = default;
  bool is_colour() const { return has(miscellaneous, 1); }
  bool is_graphics() const { return has(attribute[attribute::mode], attribute::graphics_mode); }
  uint32_t columns() const { return crtc[crtc::last_column] + 1U; }
  uint32_t row_height() const { return (crtc[crtc::last_scan] & crtc::scan_bits) + 1U; }
  uint32_t start_address() const { return pair(crtc::start_high); }
  uint32_t cursor_address() const { return pair(crtc::cursor_high); }
  // Doubled lines count twice.
  uint32_t scan_lines() const { return line(crtc::last_line, 0x02, crtc::overflow, 0x40) + 1; }
  uint32_t total_lines() const {
    return line(crtc::vertical_total, 0x01, crtc::overflow, 0x20) + 2;
  }
  uint32_t split_line() const { return line(crtc::line_compare, 0x10, crtc::last_scan, 0x40); }
  uint32_t line_repeat() const { return has(crtc[crtc::last_scan], crtc::double_scan) ? 2 : 1; }

 private:
  uint32_t pair(size_t high) const { return uint32_t{crtc[high]} << 8 | crtc[high + 1]; }
  uint32_t line(size_t low, uint8_t bit_8, size_t holder_of_9, uint8_t bit_9) const {
    return crtc[low] | (has(crtc[crtc::overflow], bit_8) ? 0x100U : 0) |
           (has(crtc[holder_of_9], bit_9) ? 0x200U : 0);
  }
};

// Where font block 0 to 7 starts in plane 2, which gives each character 32 bytes.
constexpr uint32_t font_block_start(uint32_t block) {
  return (block & 3) << 14 | (block & 4) << 11;
}
inline constexpr uint32_t font_stride = 32;
inline constexpr uint32_t font_plane = 2;

}  // namespace dosx::pc
