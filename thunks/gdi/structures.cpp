#include "thunks/gdi/structures.h"

#include "thunks/common/guest_memory.h"

namespace dosx::thunks::gdi {
namespace {

constexpr uint16_t windows_31 = 0x030A;
constexpr DWORD printer_fields = DM_ORIENTATION | DM_PAPERSIZE | DM_PAPERLENGTH | DM_PAPERWIDTH |
                                 DM_SCALE | DM_COPIES | DM_DEFAULTSOURCE | DM_PRINTQUALITY |
                                 DM_COLOR | DM_DUPLEX | DM_YRESOLUTION | DM_TTOPTION;

}  // namespace

LogPen16 narrow(const LOGPEN& pen) {
  return {low_word(pen.lopnStyle), narrow(pen.lopnWidth), pen.lopnColor};
}

LogBrush16 narrow(const LOGBRUSH& brush) {
  return {low_word(brush.lbStyle), brush.lbColor,
          static_cast<uint16_t>(brush.lbStyle == BS_HATCHED ? brush.lbHatch : 0)};
}

LogFont16 narrow(const LOGFONTA& font) {
  LogFont16 result{narrow(font.lfHeight),      narrow(font.lfWidth),  narrow(font.lfEscapement),
                   narrow(font.lfOrientation), narrow(font.lfWeight), font.lfItalic,
                   font.lfUnderline,           font.lfStrikeOut,      font.lfCharSet,
                   font.lfOutPrecision,        font.lfClipPrecision,  font.lfQuality,
                   font.lfPitchAndFamily};
  std::copy_n(font.lfFaceName, strnlen(font.lfFaceName, LF_FACESIZE - 1), result.face.begin());
  return result;
}

LOGFONTA widen(const LogFont16& font) {
  LOGFONTA result{font.height,          font.width,         font.escapement,     font.orientation,
                  font.weight,          font.italic,        font.underline,      font.strike_out,
                  font.char_set,        font.out_precision, font.clip_precision, font.quality,
                  font.pitch_and_family};
  std::copy_n(font.face.begin(), strnlen(font.face.data(), LF_FACESIZE - 1), result.lfFaceName);
  return result;
}

TextMetric16 narrow(const TEXTMETRICA& metric) {
  return {narrow(metric.tmHeight),
          narrow(metric.tmAscent),
          narrow(metric.tmDescent),
          narrow(metric.tmInternalLeading),
          narrow(metric.tmExternalLeading),
          narrow(metric.tmAveCharWidth),
          narrow(metric.tmMaxCharWidth),
          narrow(metric.tmWeight),
          metric.tmItalic,
          metric.tmUnderlined,
          metric.tmStruckOut,
          metric.tmFirstChar,
          metric.tmLastChar,
          metric.tmDefaultChar,
          metric.tmBreakChar,
          metric.tmPitchAndFamily,
          metric.tmCharSet,
          narrow(metric.tmOverhang),
          narrow(metric.tmDigitizedAspectX),
          narrow(metric.tmDigitizedAspectY)};
}

DeviceMode16 narrow(const DEVMODEA& mode) {
  auto result = from_bytes<DeviceMode16>(bytes_of(mode));
  result.version = windows_31;
  result.size = sizeof(result);
  result.driver_extra = 0;
  result.fields &= printer_fields;
  return result;
}

DEVMODEA widen(const DeviceMode16& mode) {
  auto result = from_bytes<DEVMODEA>(bytes_of(mode));
  result.dmDeviceName[CCHDEVICENAME - 1] = 0;
  result.dmSpecVersion = DM_SPECVERSION;
  result.dmSize = sizeof(result);
  result.dmDriverExtra = 0;
  result.dmFields &= printer_fields;
  return result;
}

std::vector<POINT> widen(const std::vector<Point16>& points) {
  std::vector<POINT> result;
  result.reserve(points.size());
  for (const Point16 point : points) result.push_back(widen(point));
  return result;
}

LogFont16 read_font(const Bytes& guest) {
  constexpr uint32_t face_at = offsetof(LogFont16, face);
  return from_bytes<LogFont16>(guest.read(face_at) + (guest + face_at).text(LF_FACESIZE - 1));
}

std::vector<POINT> read_points(const Bytes& guest, int count) {
  return widen(read_array<Point16>(guest, static_cast<size_t>(std::max(count, 0))));
}

HPEN make_pen(const LogPen16& pen) {
  return CreatePen(pen.style <= PS_INSIDEFRAME ? pen.style : PS_SOLID, pen.width.x, pen.color);
}

HBRUSH make_plain_brush(const LogBrush16& brush) {
  const LOGBRUSH wide{brush.style <= BS_HATCHED ? brush.style : UINT{BS_SOLID}, brush.color,
                      brush.hatch};
  return CreateBrushIndirect(&wide);
}

HFONT make_font(const LogFont16& font) {
  const LOGFONTA wide = widen(font);
  return CreateFontIndirectA(&wide);
}

HPALETTE make_palette(const std::vector<PALETTEENTRY>& entries) {
  constexpr uint16_t version = 0x300;
  // The version and the count take the room of one entry.
  std::vector<PALETTEENTRY> whole{
      std::bit_cast<PALETTEENTRY>(make_dword(static_cast<uint16_t>(entries.size()), version))};
  whole.insert(whole.end(), entries.begin(), entries.end());
  whole.emplace_back();
  return CreatePalette(reinterpret_cast<const LOGPALETTE*>(whole.data()));
}

}  // namespace dosx::thunks::gdi
