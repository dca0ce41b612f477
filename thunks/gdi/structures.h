#pragma once

#include "thunks/common/geometry.h"

// GDI's structures as the guest and metafiles lay them out.
namespace dosx::thunks::gdi {

#pragma pack(push, 1)

struct LogPen16 {
  uint16_t style;
  Point16 width;
  COLORREF color;
};
static_assert(sizeof(LogPen16) == 10);

struct LogBrush16 {
  uint16_t style;
  COLORREF color;
  uint16_t hatch;
};
static_assert(sizeof(LogBrush16) == 8);

struct LogFont16 {
  int16_t height, width, escapement, orientation, weight;
  uint8_t italic, underline, strike_out, char_set;
  uint8_t out_precision, clip_precision, quality, pitch_and_family;
  std::array<char, LF_FACESIZE> face;
};
static_assert(sizeof(LogFont16) == 50);

struct TextMetric16 {
  int16_t height, ascent, descent, internal_leading, external_leading;
  int16_t average_width, widest, weight;
  uint8_t italic, underlined, struck_out;
  uint8_t first_char, last_char, default_char, break_char;
  uint8_t pitch_and_family, char_set;
  int16_t overhang, aspect_x, aspect_y;
};
static_assert(sizeof(TextMetric16) == 31);

struct Bitmap16 {
  int16_t type, width, height, row_bytes;
  uint8_t planes, bits_per_pixel;
  Far bits;
};
static_assert(sizeof(Bitmap16) == 14);

// The part of a DEVMODE that is not the driver's own. Win32's begins the same way.
struct DeviceMode16 {
  std::array<char, CCHDEVICENAME> device;
  uint16_t version, driver_version, size, driver_extra;
  uint32_t fields;
  std::array<int16_t, 12> settings;
};
static_assert(sizeof(DeviceMode16) == 68);

#pragma pack(pop)

using thunks::narrow;
using thunks::widen;

LogPen16 narrow(const LOGPEN& pen);
LogBrush16 narrow(const LOGBRUSH& brush);
LogFont16 narrow(const LOGFONTA& font);
TextMetric16 narrow(const TEXTMETRICA& metric);
DeviceMode16 narrow(const DEVMODEA& mode);
LOGFONTA widen(const LogFont16& font);
DEVMODEA widen(const DeviceMode16& mode);
std::vector<POINT> widen(const std::vector<Point16>& points);

// The face name may end with its segment, so no more is read than is there.
LogFont16 read_font(const Bytes& guest);
// A negative count is none.
std::vector<POINT> read_points(const Bytes& guest, int count);

HPEN make_pen(const LogPen16& pen);
// Of the styles that need no bitmap.
HBRUSH make_plain_brush(const LogBrush16& brush);
HFONT make_font(const LogFont16& font);
HPALETTE make_palette(const std::vector<PALETTEENTRY>& entries);

}  // namespace dosx::thunks::gdi
