// Making, listing and describing fonts.

#include <fmt/core.h>

#include "krnl16/ansi.h"
#include "thunks/common/guest_files.h"
#include "thunks/gdi/exports.h"
#include "thunks/gdi/stock_font.h"
#include "thunks/gdi/structures.h"

namespace dosx::thunks::gdi {
namespace {

#pragma pack(push, 1)

// ENUMLOGFONT and NEWTEXTMETRIC, which begin like the structures of the older function.
struct ListedFont {
  LogFont16 font;
  std::array<char, LF_FULLFACESIZE> full_name;
  std::array<char, LF_FACESIZE> style;
  TextMetric16 metric;
  uint32_t flags;
  uint16_t em_size, cell_height, average_width;
  uint16_t type;
};

#pragma pack(pop)

int gather_font(const LOGFONTA* font, const TEXTMETRICA* metric, DWORD type, LPARAM list) {
  // Windows 3.1 has no fonts for vertical writing.
  if (font->lfFaceName[0] == '@') return 1;
  ListedFont listed{.font = narrow(*font), .metric = narrow(*metric), .type = low_word(type)};
  if ((type & TRUETYPE_FONTTYPE) != 0) {
    const auto* names = reinterpret_cast<const ENUMLOGFONTA*>(font);
    std::memcpy(listed.full_name.data(), names->elfFullName, listed.full_name.size() - 1);
    std::memcpy(listed.style.data(), names->elfStyle, listed.style.size() - 1);
    const auto* more = reinterpret_cast<const NEWTEXTMETRICA*>(metric);
    listed.flags = more->ntmFlags;
    listed.em_size = low_word(more->ntmSizeEM);
    listed.cell_height = low_word(more->ntmCellHeight);
    listed.average_width = low_word(more->ntmAvgWidth);
  }
  pointer_in<std::vector<ListedFont>>(list)->push_back(listed);
  return 1;
}

// Win32 lists a font once for each script that it covers, which overflows programs' tables.
void keep_one_script(std::vector<ListedFont>& fonts, bool by_family) {
  std::vector<ListedFont> kept;
  std::map<std::string, size_t> places;
  for (const ListedFont& each : fonts) {
    const LOGFONTA font = widen(each.font);
    const std::string key = by_family ? font.lfFaceName
                                      : fmt::format("{} {} {} {}", font.lfHeight, font.lfWeight,
                                                    font.lfItalic, font.lfFaceName);
    const auto [place, is_new] = places.emplace(key, kept.size());
    if (is_new) {
      kept.push_back(each);
    } else if (widen(kept[place->second].font).lfCharSet != ANSI_CHARSET &&
               font.lfCharSet == ANSI_CHARSET) {
      kept[place->second] = each;
    }
  }
  fonts = std::move(kept);
}

uint16_t enumerate_fonts(Kernel& kernel, HDC dc, Text family, Far callback, uint32_t data) {
  std::vector<ListedFont> fonts;
  const std::string name = family.or_empty().substr(0, LF_FACESIZE - 1);
  EnumFontFamiliesA(dc, family.is_null() ? nullptr : name.c_str(), gather_font,
                    reinterpret_cast<LPARAM>(&fonts));
  keep_one_script(fonts, family.is_null());
  uint16_t result = 1;
  for (size_t i = 0; i < fonts.size() && result != 0; ++i) {
    const GuestCopy copy(kernel, bytes_of(fonts[i]));
    const uint16_t segment = copy.address().selector.value;
    if (segment == 0) return 0;
    result = low_word(
        kernel.bridge.call_back(callback, {segment, 0, segment, offsetof(ListedFont, metric),
                                           fonts[i].type, high_word(data), low_word(data)}));
  }
  return result;
}

HFONT create_font(int16_t height, int16_t width, int16_t escapement, int16_t orientation,
                  int16_t weight, uint8_t italic, uint8_t underline, uint8_t strike_out,
                  uint8_t char_set, uint8_t out_precision, uint8_t clip_precision, uint8_t quality,
                  uint8_t pitch_and_family, Text face) {
  return CreateFontA(height, width, escapement, orientation, weight, italic, underline, strike_out,
                     char_set, out_precision, clip_precision, quality, pitch_and_family,
                     face.or_empty().substr(0, LF_FACESIZE - 1).c_str());
}

// Fonts that a program adds are this process's alone, and go with it.
template <bool adds>
int16_t change_font_file(Kernel& kernel, Text name) {
  std::string path;
  if (!name.is_null()) {
    const auto found =
        kernel.search.find(krnl16::to_oem(name.text()), kernel.tasks.current().module->path);
    if (found) path = found->dos_path;
  } else if (const auto module = kernel.modules.find(krnl16::Handle{name.address().offset})) {
    path = module->path;
  }
  const auto file = path.empty() ? std::nullopt : host_path_of(kernel, krnl16::to_ansi(path));
  if (!file) return 0;
  return narrow(adds ? AddFontResourceExW(file->c_str(), FR_PRIVATE, nullptr)
                     : RemoveFontResourceExW(file->c_str(), FR_PRIVATE, nullptr));
}

bool text_metrics(HDC dc, FarPtr<TextMetric16> to) {
  const UnscaledStockFont font(dc);
  TEXTMETRICA metric{};
  if (GetTextMetricsA(dc, &metric) == 0) return false;
  to.set(narrow(metric));
  return true;
}

uint16_t text_face(HDC dc, uint16_t room, Bytes to) {
  std::array<char, LF_FULLFACESIZE> face{};
  GetTextFaceA(dc, LF_FULLFACESIZE - 1, face.data());
  return to.put_text(face.data(), room);
}

// T is made of LONG-sized numbers, each of which the guest gets as a word.
template <typename T>
bool character_widths(BOOL (*get)(HDC, UINT, UINT, T*), HDC dc, uint8_t first, uint8_t last,
                      const Bytes& to) {
  if (last < first) return false;
  const UnscaledStockFont font(dc);
  std::vector<LONG> wide((last - first + size_t{1}) * (sizeof(T) / sizeof(LONG)));
  if (get(dc, first, last, reinterpret_cast<T*>(wide.data())) == 0) return false;
  std::vector<int16_t> widths;
  widths.reserve(wide.size());
  for (const LONG width : wide) widths.push_back(narrow(width));
  write_array(to, widths);
  return true;
}

uint16_t kerning_pairs(HDC dc, uint16_t room, Bytes to) {
  std::vector<KERNINGPAIR> pairs(std::min<DWORD>(GetKerningPairsA(dc, 0, nullptr), INT16_MAX));
  if (to.is_null() || pairs.empty()) return static_cast<uint16_t>(pairs.size());
  pairs.resize(GetKerningPairsA(dc, static_cast<DWORD>(pairs.size()), pairs.data()));
  pairs.resize(std::min<size_t>(pairs.size(), room));
  std::vector<uint16_t> words;
  for (const KERNINGPAIR& pair : pairs) {
    words.insert(words.end(), {pair.wFirst, pair.wSecond, static_cast<uint16_t>(pair.iKernAmount)});
  }
  write_array(to, words);
  return static_cast<uint16_t>(pairs.size());
}

DWORD font_data(HDC dc, DWORD table, DWORD offset, Bytes to, DWORD room) {
  const DWORD whole = GetFontData(dc, table, 0, nullptr, 0);
  if (whole == GDI_ERROR || offset > whole) return GDI_ERROR;
  if (to.is_null() || room == 0) return whole - offset;
  std::string bytes(std::min(room, whole - offset), '\0');
  const DWORD got = GetFontData(dc, table, offset, bytes.data(), static_cast<DWORD>(bytes.size()));
  if (got != GDI_ERROR) write_huge(to, bytes);
  return got;
}

bool rasterizer_capabilities(Bytes to, uint16_t room) {
  RASTERIZER_STATUS status{};
  if (GetRasterizerCaps(&status, sizeof(status)) == 0) return false;
  to.write(bytes_of(status).substr(0, room));
  return true;
}

}  // namespace

Exports font_exports() {
  return {
      far_pascal(56, "CreateFont", create_font),
      far_pascal(57, "CreateFontIndirect", [](Bytes font) { return make_font(read_font(font)); }),
      far_pascal(70, "EnumFonts", enumerate_fonts),
      far_pascal(92, "GetTextFace", text_face),
      far_pascal(93, "GetTextMetrics", text_metrics),
      far_pascal(119, "AddFontResource", change_font_file<true>),
      far_pascal(136, "RemoveFontResource", change_font_file<false>),
      far_pascal(307, "GetCharABCWidths",
                 [](HDC dc, uint8_t first, uint8_t last, Bytes to) {
                   return character_widths(GetCharABCWidthsA, dc, first, last, to);
                 }),
      far_pascal(311, "GetFontData", font_data),
      far_pascal(313, "GetRasterizerCaps", rasterizer_capabilities),
      far_pascal(330, "EnumFontFamilies", enumerate_fonts),
      far_pascal(332, "GetKerningPairs", kerning_pairs),
      forward(349, "SetMapperFlags", SetMapperFlags),
      far_pascal(350, "GetCharWidth",
                 [](HDC dc, uint8_t first, uint8_t last, Bytes to) {
                   return character_widths(GetCharWidthA, dc, first, last, to);
                 }),
  };
}

}  // namespace dosx::thunks::gdi
