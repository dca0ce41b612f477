#include "thunks/gdi/exports.h"
#include "thunks/gdi/structures.h"

namespace dosx::thunks::gdi {
namespace {

HPALETTE create_palette(Bytes guest) {
  const auto count = (guest + offsetof(LOGPALETTE, palNumEntries)).load<uint16_t>();
  return make_palette(read_array<PALETTEENTRY>(guest + offsetof(LOGPALETTE, palPalEntry), count));
}

template <typename Owner>
uint16_t copy_entries(UINT (*get)(Owner, UINT, UINT, PALETTEENTRY*), Owner owner, uint16_t first,
                      uint16_t count, const Bytes& to) {
  if (to.is_null() || count == 0) return low_word(get(owner, 0, 0, nullptr));
  std::vector<PALETTEENTRY> entries(count);
  entries.resize(std::min<UINT>(get(owner, first, count, entries.data()), count));
  write_array(to, entries);
  return static_cast<uint16_t>(entries.size());
}

}  // namespace

Exports palette_exports() {
  return {
      far_pascal(360, "CreatePalette", create_palette),
      forward(361, "GDISelectPalette", SelectPalette),
      forward(362, "GDIRealizePalette", RealizePalette),
      far_pascal(363, "GetPaletteEntries",
                 [](HPALETTE palette, uint16_t first, uint16_t count, Bytes to) {
                   return copy_entries(GetPaletteEntries, palette, first, count, to);
                 }),
      far_pascal(364, "SetPaletteEntries",
                 [](HPALETTE palette, uint16_t first, uint16_t count, Bytes from) {
                   return SetPaletteEntries(palette, first, count,
                                            read_array<PALETTEENTRY>(from, count).data());
                 }),
      forward(366, "UpdateColors", UpdateColors),
      far_pascal(367, "AnimatePalette",
                 [](HPALETTE palette, uint16_t first, uint16_t count, Bytes from) {
                   AnimatePalette(palette, first, count,
                                  read_array<PALETTEENTRY>(from, count).data());
                 }),
      forward(368, "ResizePalette", ResizePalette),
      forward(370, "GetNearestPaletteIndex", GetNearestPaletteIndex),
      forward(373, "SetSystemPaletteUse", SetSystemPaletteUse),
      forward(374, "GetSystemPaletteUse", GetSystemPaletteUse),
      far_pascal(375, "GetSystemPaletteEntries",
                 [](HDC dc, uint16_t first, uint16_t count, Bytes to) {
                   return copy_entries(GetSystemPaletteEntries, dc, first, count, to);
                 }),
  };
}

}  // namespace dosx::thunks::gdi
