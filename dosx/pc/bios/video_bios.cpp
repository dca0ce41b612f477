#include "dosx/pc/bios/video_bios.h"

#include <fmt/core.h>

#include <bit>

#include "dosx/pc/bios/dispatch.h"
#include "dosx/pc/video/video_rom.h"

namespace dosx::pc {
namespace {

using namespace cpu::names;

CellPosition position_in(Call& call, cpu::Reg16 reg) {
  return std::bit_cast<CellPosition>(call.get(reg));
}

void set_video_mode(Screen& screen, Call& call) {
  const uint8_t number = with(call.get(al), Screen::memory_kept, false);
  if (const VideoMode* mode = find_mode(number)) {
    screen.set_mode(*mode, number == call.get(al));
  } else {
    call.machine.log.missing(fmt::format("video mode {:02X}h", number));
  }
}

void get_video_mode(Screen& screen, Call& call) {
  const uint8_t kept = screen.adapter.get(&AdapterData::control) & Screen::memory_kept;
  call.set(al, screen.display.get(&DisplayData::mode) | kept);
  call.set(ah, low_byte(screen.columns()));
  call.set(bh, screen.page());
}

template <int direction>
void scroll_area(Screen& screen, Call& call) {
  screen.scroll({position_in(call, cx), position_in(call, dx)}, direction * call.get(al),
                call.get(bh));
}

template <bool colours>
void write_characters(Screen& screen, Call& call) {
  const uint8_t page = call.get(bh);
  screen.write_cells(page, screen.cursor(page), {call.get(al), call.get(bl)}, colours,
                     call.get(cx));
}

void write_string(Screen& screen, Call& call) {
  const bool moves_cursor = has(call.get(al), 1);
  const bool has_attributes = has(call.get(al), 2);
  const uint8_t page = call.get(bh);
  const CellPosition before = screen.cursor(page);
  const RealPtr text = call.real_pointer(es, bp);
  screen.set_cursor(page, position_in(call, dx));
  for (uint32_t i = 0, count = call.get(cx); i < count; ++i) {
    auto cell = call.machine.memory.read<Cell>((text + (has_attributes ? 2 * i : i)).linear());
    if (!has_attributes) cell.attribute = call.get(bl);
    screen.put(page, cell, true);
  }
  if (!moves_cursor) screen.set_cursor(page, before);
}

// Bit 4 of the subfunction makes the rows fit the font. A height of 0 is the caller's own font.
template <uint32_t rom_height>
void load_text_font(Screen& screen, Call& call) {
  const uint32_t height = rom_height != 0 ? rom_height : call.get(bh);
  if (rom_height != 0) {
    screen.load_font(video_rom::font(height), height, call.get(bl));
  } else {
    screen.load_font(call.real_pointer(es, bp), height, call.get(bl), call.get(dx), call.get(cx));
  }
  if (has(call.get(al), 0x10)) screen.set_character_height(height);
}

template <uint16_t rom_height>
void load_graphics_font(Screen& screen, Call& call) {
  const std::array<uint8_t, 4> row_counts{call.get(dl), 14, 25, 43};
  call.machine.set_vector(
      0x43, rom_height != 0 ? video_rom::font(rom_height) : call.real_pointer(es, bp));
  screen.adapter.set(&AdapterData::character_height, rom_height != 0 ? rom_height : call.get(cx));
  screen.adapter.set(&AdapterData::last_row, low_byte(row_counts[call.get(bl) & 3] - 1U));
}

void get_font(Screen& screen, Call& call) {
  const std::array fonts{call.machine.vector(0x1F), call.machine.vector(0x43),
                         video_rom::font(14),       video_rom::font(8),
                         video_rom::upper_font,     video_rom::wide_characters,
                         video_rom::font(16),       video_rom::wide_characters};
  if (const uint8_t which = call.get(bh); which < fonts.size()) call.set(es, bp, fonts[which]);
  call.set(cx, screen.adapter.get(&AdapterData::character_height));
  call.set(dl, screen.adapter.get(&AdapterData::last_row));
}

constexpr auto font_services = std::to_array<VideoService>({
    {0x1100, "load font", load_text_font<0>},
    {0x1101, "load 8x14 font", load_text_font<14>},
    {0x1102, "load 8x8 font", load_text_font<8>},
    {0x1103, "select font blocks",
     [](Screen& screen, Call& call) {
       screen.vga.registers.sequencer[sequencer::character_maps] = call.get(bl) & 0x3F;
     }},
    {0x1104, "load 8x16 font", load_text_font<16>},
    {0x1110, "use font", load_text_font<0>},
    {0x1111, "use 8x14 font", load_text_font<14>},
    {0x1112, "use 8x8 font", load_text_font<8>},
    {0x1114, "use 8x16 font", load_text_font<16>},
    {0x1120, "set upper graphics font",
     [](Screen&, Call& call) { call.machine.set_vector(0x1F, call.real_pointer(es, bp)); }},
    {0x1121, "set graphics font", load_graphics_font<0>},
    {0x1122, "set 8x14 graphics font", load_graphics_font<14>},
    {0x1123, "set 8x8 graphics font", load_graphics_font<8>},
    {0x1124, "set 8x16 graphics font", load_graphics_font<16>},
    {0x1130, "get font", get_font},
});

void configure_adapter(Screen& screen, Call& call) {
  enum Function : uint8_t {
    get_information = 0x10,
    text_lines = 0x30,
    palette_loading,
    grey_summing = 0x33,
    cursor_emulation,
    refresh = 0x36
  };
  AdapterData data = screen.adapter.load();
  const uint8_t choice = call.get(al);
  uint8_t& clocking = screen.vga.registers.sequencer[sequencer::clocking];
  switch (call.get(bl)) {
    case get_information:
      call.set(bx, screen.mode().is_mono() ? 0x0103 : 0x0003);
      call.set(cx, make_word(0, data.switches & 0x0F));
      return;
    case text_lines:
      data.options = with(with(data.options, Screen::text_200_lines, choice == 0),
                          Screen::text_400_lines, choice >= 2);
      break;
    case palette_loading:
      data.options = with(data.options, Screen::keeps_palette, choice != 0);
      break;
    case grey_summing: data.options = with(data.options, Screen::sums_greys, choice == 0); break;
    case cursor_emulation:
      data.control = with(data.control, Screen::exact_cursor, choice != 0);
      break;
    case refresh: clocking = with(clocking, sequencer::screen_off, choice != 0); break;
    default: return;
  }
  screen.adapter.store(data);
  call.set(al, 0x12);
}

constexpr auto video_services = std::to_array<VideoService>({
    {0x00, "set mode", set_video_mode},
    {0x01, "set cursor shape",
     [](Screen& screen, Call& call) { screen.set_cursor_shape(call.get(cx)); }},
    {0x02, "move cursor",
     [](Screen& screen, Call& call) { screen.set_cursor(call.get(bh), position_in(call, dx)); }},
    {0x03, "get cursor",
     [](Screen& screen, Call& call) {
       call.set(dx, std::bit_cast<uint16_t>(screen.cursor(call.get(bh))));
       call.set(cx, screen.display.get(&DisplayData::cursor_shape));
     }},
    {0x04, "read light pen", [](Screen&, Call& call) { call.set(ah, 0); }},
    {0x05, "set page", [](Screen& screen, Call& call) { screen.set_page(call.get(al)); }},
    {0x06, "scroll up", scroll_area<1>},
    {0x07, "scroll down", scroll_area<-1>},
    {0x08, "read character",
     [](Screen& screen, Call& call) {
       const uint8_t page = call.get(bh);
       call.set(ax, std::bit_cast<uint16_t>(screen.read_cell(page, screen.cursor(page))));
     }},
    {0x09, "write characters in colour", write_characters<true>},
    {0x0A, "write characters", write_characters<false>},
    {0x0B, "set CGA palette", set_cga_palette},
    {0x0C, "write pixel",
     [](Screen& screen, Call& call) {
       screen.write_pixel(call.get(bh), call.get(cx), call.get(dx), call.get(al));
     }},
    {0x0D, "read pixel",
     [](Screen& screen, Call& call) {
       call.set(al, screen.read_pixel(call.get(bh), call.get(cx), call.get(dx)));
     }},
    {0x0E, "teletype",
     [](Screen& screen, Call& call) {
       const auto character = static_cast<char>(call.get(al));
       screen.teletype({&character, 1}, call.get(bl));
     }},
    {0x0F, "get mode", get_video_mode},
    {0x10, "palette", serve_palette},
    {0x11, "fonts",
     [](Screen& screen, Call& call) { dispatch(font_services, 0x10, call.get(ax), screen, call); }},
    {0x12, "configure adapter", configure_adapter},
    {0x13, "write string", write_string},
    {0x1A, "display combination",
     [](Screen&, Call& call) {
       constexpr uint16_t colour_vga_alone = 0x0008;
       if (call.get(al) == 0) call.set(bx, colour_vga_alone);
       call.set(al, 0x1A);
     }},
    {0x1B, "get state", report_video_state},
    {0x1C, "save or restore state", keep_video_state},
});

}  // namespace

void install_video_bios(Screen& screen) {
  serve_bios(screen.machine, 0x10, [&screen](Call& call) {
    dispatch(video_services, 0x10, call.get(ah), screen, call);
    screen.vga.note_change();
  });
}

}  // namespace dosx::pc
