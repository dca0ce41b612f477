#include "dosx/pc/video/video_rom.h"

#include <algorithm>

#include "dosx/pc/bios/data_area.h"
#include "dosx/pc/video/font.h"
#include "dosx/pc/video/modes.h"

namespace dosx::pc::video_rom {
namespace {

#pragma pack(push, 1)
struct ModeParameters {
  uint8_t columns;
  uint8_t last_row;
  uint8_t character_height;
  uint16_t page_bytes;
  std::array<uint8_t, 4> sequencer;  // From index 1.
  uint8_t miscellaneous;
  std::array<uint8_t, crtc::count> crtc;
  std::array<uint8_t, attribute::colour_select> attribute;
  std::array<uint8_t, graphics::count> graphics;
};
static_assert(sizeof(ModeParameters) == 64);
#pragma pack(pop)

ModeParameters parameters_of(const VideoMode& mode) {
  const VgaRegisters registers = mode.registers();
  ModeParameters entry{.columns = mode.columns,
                       .last_row = low_byte(mode.rows() - 1U),
                       .character_height = mode.character_height(),
                       .page_bytes = mode.page_bytes,
                       .miscellaneous = registers.miscellaneous,
                       .crtc = registers.crtc,
                       .graphics = registers.graphics};
  std::copy_n(&registers.sequencer[1], entry.sequencer.size(), entry.sequencer.begin());
  std::copy_n(registers.attribute.begin(), entry.attribute.size(), entry.attribute.begin());
  return entry;
}

}  // namespace

void install(memory::AddressSpace& memory) {
  // An adapter ROM of 32 KiB, whose entry point returns at once.
  burn(memory, RealPtr::at(segment), std::array<uint8_t, 4>{0x55, 0xAA, 0x40, 0xCB});
  burn(memory, table_pointers, parameters);
  // The modes, the text heights, the font blocks and the optional services.
  burn(memory, abilities,
       std::array<uint8_t, 12>{0xFF, 0xE0, 0x0F, 0, 0, 0, 0, 7, 8, 2, 0xFF, 0x0E});
  for (const VideoMode& mode : video_modes()) {
    burn(memory, parameters + mode.table_index * uint32_t{sizeof(ModeParameters)},
         parameters_of(mode));
  }
  for (const uint32_t height : {8U, 14U, 16U})
    memory.burn(font(height).linear(), font_bytes(height));
  // Programs read the lower half of the small font where the first PC had it.
  memory.burn(RealPtr::at(0xF000, 0xFA6E).linear(), font_bytes(8).first(128 * 8));
  bios_data(memory).set(&BiosData::video_tables, table_pointers);
}

}  // namespace dosx::pc::video_rom
