#include "dosx/pc/video/modes.h"

#include <algorithm>
#include <numeric>
#include <span>

namespace dosx::pc {
namespace {

using Layout = VideoMode::Layout;

void set_timing(const VideoMode& mode, VgaRegisters& registers) {
  using Horizontal = std::array<uint8_t, 6>;
  struct Vertical {
    uint8_t polarity, total, overflow, retrace_start, retrace_end, last_line, blank_start,
        blank_end;
  };
  const bool narrow = mode.columns == 40 && mode.layout != Layout::packed;
  const uint8_t text_delay = mode.is_text() ? 1 : 0;
  std::ranges::copy(
      narrow ? Horizontal{0x2D, 0x27, 0x28, 0x90, 0x2B, low_byte(0x80 + 0x20U * text_delay)}
             : Horizontal{0x5F, 0x4F, 0x50, 0x82, low_byte(0x54U + text_delay),
                          low_byte(0x80U + text_delay)},
      registers.crtc.begin());
  const Vertical vertical =
      mode.lines == 480   ? Vertical{0xE0, 0x0B, 0x3E, 0xEA, 0x8C, 0xDF, 0xE7, 0x04}
      : mode.lines == 350 ? Vertical{0xA0, 0xBF, 0x1F, 0x83, 0x85, 0x5D, 0x63, 0xBA}
                          : Vertical{0x60, 0xBF, 0x1F, 0x9C, 0x8E, 0x8F, 0x96, 0xB9};
  auto& controller = registers.crtc;
  controller[crtc::vertical_total] = vertical.total;
  controller[crtc::overflow] = vertical.overflow;
  controller[crtc::retrace_start] = vertical.retrace_start;
  controller[crtc::retrace_end] = vertical.retrace_end;
  controller[crtc::last_line] = vertical.last_line;
  controller[crtc::blank_start] = vertical.blank_start;
  controller[crtc::blank_end] = vertical.blank_end;
  controller[crtc::offset] = narrow ? 20 : 40;
  controller[crtc::line_compare] = 0xFF;
  controller[crtc::last_scan] = with(uint8_t{0x40}, crtc::double_scan, mode.lines == 200);

  const bool nine_dots = mode.is_text() && mode.lines == 400;
  registers.miscellaneous =
      low_byte(vertical.polarity | (nine_dots ? 0x06U : 0x02U) | (mode.is_mono() ? 0 : 1U));
  registers.sequencer[sequencer::reset] = 0x03;
  registers.sequencer[sequencer::clocking] =
      with(nine_dots ? uint8_t{} : sequencer::eight_dots, sequencer::half_clock, narrow);
  registers.attribute[attribute::panning] = nine_dots ? 8 : 0;
}

void set_addressing(const VideoMode& mode, VgaRegisters& registers) {
  struct Addressing {
    uint8_t map_mask, memory_mode, graphics_mode, window, underline, crtc_mode, attribute_mode;
  };
  Addressing chosen{0x0F, 0x06, 0x00, 0x05, 0x00, 0xE3, 0x01};
  if (mode.is_text()) chosen = {0x03, 0x02, 0x10, 0x0E, 0x1F, 0xA3, 0x0C};
  if (mode.is_text() && mode.is_mono()) chosen = {0x03, 0x02, 0x10, 0x0A, 0x0F, 0xA3, 0x0E};
  if (mode.layout == Layout::packed) chosen = {0x0F, 0x0E, 0x40, 0x05, 0x40, 0xA3, 0x41};
  if (mode.layout == Layout::cga) {
    chosen = mode.pixel_bits == 2 ? Addressing{0x03, 0x02, 0x30, 0x0F, 0x00, 0xA2, 0x01}
                                  : Addressing{0x01, 0x06, 0x00, 0x0D, 0x00, 0xC2, 0x01};
  }
  registers.sequencer[sequencer::map_mask] = chosen.map_mask;
  registers.sequencer[sequencer::memory_mode] = chosen.memory_mode;
  registers.graphics[graphics::mode] = chosen.graphics_mode;
  registers.graphics[graphics::miscellaneous] = chosen.window;
  registers.graphics[graphics::colour_care] = mode.is_text() ? 0 : 0x0F;
  registers.graphics[graphics::bit_mask] = 0xFF;
  registers.crtc[crtc::underline] = chosen.underline;
  registers.crtc[crtc::mode] = chosen.crtc_mode;
  registers.attribute[attribute::mode] = chosen.attribute_mode;

  uint8_t& last_scan = registers.crtc[crtc::last_scan];
  if (mode.is_text()) last_scan |= low_byte(mode.character_height() - 1U);
  if (mode.layout == Layout::cga) last_scan |= 1;
  if (mode.layout == Layout::packed) last_scan = with(last_scan, crtc::double_scan, false) | 1;
}

// Modes of 200 lines number their colours as the CGA's monitor did, the others as the EGA's.
bool has_cga_colours(const VideoMode& mode) { return mode.lines == 200 && !mode.is_text(); }

void set_palette(const VideoMode& mode, VgaRegisters& registers) {
  constexpr uint8_t brown = 6;
  const auto palette = std::span(registers.attribute).first<16>();
  const bool cga = has_cga_colours(mode);
  for (uint8_t i = 0; i < attribute::mode; ++i) {
    palette[i] = i < 8 || mode.layout == Layout::packed ? i : low_byte(i + (cga ? 0x08U : 0x30U));
    if (i == 0) continue;
    if (mode.pixel_bits == 1) palette[i] = cga ? 0x17 : 0x3F;
    if (mode.is_mono()) palette[i] = i == 8 ? 0x00 : i > (mode.is_text() ? 8 : 3) ? 0x3F : 0x07;
  }
  if (!cga && mode.pixel_bits == 4 && !mode.is_mono()) palette[brown] = 0x14;
  if (mode.layout == Layout::cga && mode.pixel_bits == 2) {
    std::ranges::copy(std::array<uint8_t, 3>{0x13, 0x15, 0x17}, &palette[1]);
  }
  registers.attribute[attribute::plane_enable] = mode.layout == Layout::cga
                                                     ? low_byte((1U << mode.pixel_bits) - 1)
                                                 : mode.number == 0x0F ? 0x05
                                                                       : 0x0F;
}

// The bits are r, g and b at a third of full strength, then R, G and B at two thirds.
DacEntry ega_colour(uint32_t bits) {
  const auto level = [bits](uint32_t bit) {
    return low_byte((bits >> bit & 1) * 42 + (bits >> (bit + 3) & 1) * 21);
  };
  return {level(2), level(1), level(0)};
}

DacEntry cga_colour(uint32_t bits, bool bright) {
  const uint32_t colour = bits & 7;
  return ega_colour(bright ? colour | 0x38 : colour == 6 ? 0x14 : colour);
}

// 16 colours, 16 greys, and nine rings of 24 hues: three strengths at three saturations.
Dac palette_of_256() {
  static constexpr std::array<uint8_t, 16> greys{0,  5,  8,  11, 14, 17, 20, 24,
                                                 28, 32, 36, 40, 45, 50, 56, 63};
  static constexpr std::array<std::array<uint8_t, 5>, 9> rings{{{0, 16, 31, 47, 63},
                                                                {31, 39, 47, 55, 63},
                                                                {45, 49, 54, 58, 63},
                                                                {0, 7, 14, 21, 28},
                                                                {14, 17, 21, 24, 28},
                                                                {20, 22, 24, 26, 28},
                                                                {0, 4, 8, 12, 16},
                                                                {8, 10, 12, 14, 16},
                                                                {11, 12, 13, 15, 16}}};
  constexpr int hues = 24;
  Dac dac{};
  size_t next = 0;
  for (uint32_t i = 0; i < 16; ++i) dac[next++] = cga_colour(i, i >= 8);
  for (const uint8_t grey : greys) dac[next++] = {grey, grey, grey};
  for (const auto& levels : rings) {
    const auto level = [&](int hue) {
      return levels[static_cast<size_t>(std::clamp(std::min(hue % hues, 16 - hue % hues), 0, 4))];
    };
    for (int hue = 0; hue < hues; ++hue)
      dac[next++] = {level(hue), level(hue + 16), level(hue + 8)};
  }
  return dac;
}

}  // namespace

VgaRegisters VideoMode::registers() const {
  VgaRegisters values;
  set_timing(*this, values);
  set_addressing(*this, values);
  set_palette(*this, values);
  return values;
}

Dac VideoMode::palette() const {
  if (layout == Layout::packed) return palette_of_256();
  Dac dac{};
  for (uint32_t i = 0; i < 64; ++i) {
    dac[i] = has_cga_colours(*this) ? cga_colour(i, has(i, 0x10)) : ega_colour(i);
  }
  return dac;
}

const std::array<VideoMode, 15>& video_modes() {
  static constexpr std::array<VideoMode, 15> modes{{
      {0x00, Layout::text, 4, 40, 400, 0x0800, 8, 0x17},
      {0x01, Layout::text, 4, 40, 400, 0x0800, 8, 0x17},
      {0x02, Layout::text, 4, 80, 400, 0x1000, 8, 0x18},
      {0x03, Layout::text, 4, 80, 400, 0x1000, 8, 0x18},
      {0x04, Layout::cga, 2, 40, 200, 0x4000, 1, 0x04},
      {0x05, Layout::cga, 2, 40, 200, 0x4000, 1, 0x05},
      {0x06, Layout::cga, 1, 80, 200, 0x4000, 1, 0x06},
      {0x07, Layout::text, 4, 80, 400, 0x1000, 8, 0x19},
      {0x0D, Layout::planar, 4, 40, 200, 0x2000, 8, 0x0D},
      {0x0E, Layout::planar, 4, 80, 200, 0x4000, 4, 0x0E},
      {0x0F, Layout::planar, 4, 80, 350, 0x8000, 2, 0x11},
      {0x10, Layout::planar, 4, 80, 350, 0x8000, 2, 0x12},
      {0x11, Layout::planar, 1, 80, 480, 0xA000, 1, 0x1A},
      {0x12, Layout::planar, 4, 80, 480, 0xA000, 1, 0x1B},
      {0x13, Layout::packed, 8, 40, 200, 0x2000, 1, 0x1C},
  }};
  return modes;
}

const VideoMode* find_mode(uint8_t number) {
  const auto found = std::ranges::find(video_modes(), number, &VideoMode::number);
  return found == video_modes().end() ? nullptr : &*found;
}

}  // namespace dosx::pc
