#include <algorithm>

#include "dosx/pc/bios/dispatch.h"
#include "dosx/pc/bios/video_bios.h"

namespace dosx::pc {
namespace {

using namespace cpu::names;

constexpr uint32_t palette_entries = 16;

uint8_t& attribute_register(Screen& screen, size_t index) {
  return screen.vga.registers.attribute[std::min<size_t>(index, attribute::colour_select)];
}

// The 16 palette registers and then the border, at ES:DX.
template <bool to_guest>
void transfer_palette(Screen& screen, Call& call) {
  const RealPtr table = call.real_pointer(es, dx);
  for (uint32_t i = 0; i <= palette_entries; ++i) {
    const memory::Ref<uint8_t> entry(call.machine.memory, table + i);
    uint8_t& reg =
        attribute_register(screen, i < palette_entries ? i : size_t{attribute::overscan});
    if (to_guest) entry.store(reg);
    if (!to_guest) reg = entry.load();
  }
}

void set_dac_entry(Screen& screen, uint8_t index, DacEntry colour) {
  for (uint8_t& component : colour) component &= 0x3F;
  screen.vga.dac[index] = colour;
  if (has(screen.adapter.get(&AdapterData::options), Screen::sums_greys))
    screen.sum_to_grey(index, 1);
}

template <bool to_guest>
void transfer_dac(Screen& screen, Call& call) {
  const RealPtr table = call.real_pointer(es, dx);
  const uint32_t first = call.get(bx);
  for (uint32_t i = 0, count = call.get(cx); i < count; ++i) {
    const memory::Ref<DacEntry> entry(call.machine.memory, table + i * 3);
    const uint8_t index = low_byte(first + i);
    to_guest ? entry.store(screen.vga.dac[index]) : set_dac_entry(screen, index, entry.load());
  }
}

void set_colour_page(Screen& screen, Call& call) {
  uint8_t& mode = attribute_register(screen, attribute::mode);
  const uint8_t value = call.get(bh);
  if (call.get(bl) == 0) {
    mode = with(mode, attribute::pages_of_16, value != 0);
  } else {
    attribute_register(screen, attribute::colour_select) =
        (has(mode, attribute::pages_of_16) ? value : value << 2) & 0x0F;
  }
}

void get_colour_page(Screen& screen, Call& call) {
  const bool small = has(attribute_register(screen, attribute::mode), attribute::pages_of_16);
  call.set(bl, small ? 1 : 0);
  call.set(bh, low_byte((attribute_register(screen, attribute::colour_select) & 0xFU) >>
                        (small ? 0 : 2)));
}

void set_blinking(Screen& screen, Call& call) {
  constexpr uint8_t cga_blinking = 0x20;
  const bool on = call.get(bl) != 0;
  uint8_t& mode = attribute_register(screen, attribute::mode);
  mode = with(mode, attribute::blinking, on);
  screen.display.set(&DisplayData::cga_mode,
                     with(screen.display.get(&DisplayData::cga_mode), cga_blinking, on));
}

constexpr auto palette_services = std::to_array<VideoService>({
    {0x1000, "set palette register",
     [](Screen& screen, Call& call) { attribute_register(screen, call.get(bl)) = call.get(bh); }},
    {0x1001, "set border",
     [](Screen& screen, Call& call) {
       attribute_register(screen, attribute::overscan) = call.get(bh);
     }},
    {0x1002, "set palette", transfer_palette<false>},
    {0x1003, "set blinking", set_blinking},
    {0x1007, "get palette register",
     [](Screen& screen, Call& call) { call.set(bh, attribute_register(screen, call.get(bl))); }},
    {0x1008, "get border",
     [](Screen& screen, Call& call) {
       call.set(bh, attribute_register(screen, attribute::overscan));
     }},
    {0x1009, "get palette", transfer_palette<true>},
    {0x1010, "set colour",
     [](Screen& screen, Call& call) {
       set_dac_entry(screen, call.get(bl), {call.get(dh), call.get(ch), call.get(cl)});
     }},
    {0x1012, "set colours", transfer_dac<false>},
    {0x1013, "set colour page", set_colour_page},
    {0x1015, "get colour",
     [](Screen& screen, Call& call) {
       const auto [red, green, blue] = screen.vga.dac[call.get(bl)];
       call.set(dh, red);
       call.set(cx, make_word(green, blue));
     }},
    {0x1017, "get colours", transfer_dac<true>},
    {0x1018, "set pixel mask",
     [](Screen& screen, Call& call) { screen.vga.dac_mask = call.get(bl); }},
    {0x1019, "get pixel mask",
     [](Screen& screen, Call& call) { call.set(bx, screen.vga.dac_mask); }},
    {0x101A, "get colour page", get_colour_page},
    {0x101B, "sum to grey",
     [](Screen& screen, Call& call) { screen.sum_to_grey(call.get(bx), call.get(cx)); }},
});

}  // namespace

void serve_palette(Screen& screen, Call& call) {
  dispatch(palette_services, 0x10, call.get(ax), screen, call);
}

void set_cga_palette(Screen& screen, Call& call) {
  constexpr uint8_t cool_palette = 0x20;
  constexpr uint8_t bright = 0x10;
  uint8_t colours = screen.display.get(&DisplayData::cga_colours);
  if (call.get(bh) == 0) {
    colours = (colours & 0xE0) | (call.get(bl) & 0x1F);
    const uint8_t background = with(low_byte(colours & 7U), bright, has(colours, 8));
    attribute_register(screen, attribute::overscan) = background;
    if (!screen.mode().is_text()) attribute_register(screen, 0) = background;
  } else {
    colours = with(colours, cool_palette, has(call.get(bl), 1));
  }
  screen.display.set(&DisplayData::cga_colours, colours);
  if (screen.mode().pixel_bits != 2) return;
  for (uint32_t i = 1; i < 4; ++i) {
    attribute_register(screen, i) =
        low_byte((colours & bright) | i * 2 | (has(colours, cool_palette) ? 1 : 0));
  }
}

}  // namespace dosx::pc
