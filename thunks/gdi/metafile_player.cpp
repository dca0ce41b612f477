#include "thunks/gdi/metafile_player.h"

#include <fmt/core.h>

#include "dosx/formats/metafile.h"
#include "dosx/formats/reader.h"
#include "thunks/common/guest_memory.h"
#include "thunks/gdi/dib.h"
#include "thunks/gdi/polygons.h"
#include "thunks/gdi/text.h"

namespace dosx::thunks::gdi {
namespace {

using formats::RecordHead;

constexpr std::array<uint16_t, 40> plain_records{META_SETBKCOLOR,
                                                 META_SETBKMODE,
                                                 META_SETMAPMODE,
                                                 META_SETROP2,
                                                 META_SETRELABS,
                                                 META_SETPOLYFILLMODE,
                                                 META_SETSTRETCHBLTMODE,
                                                 META_SETTEXTCHAREXTRA,
                                                 META_SETTEXTCOLOR,
                                                 META_SETTEXTJUSTIFICATION,
                                                 META_SETWINDOWORG,
                                                 META_SETWINDOWEXT,
                                                 META_SETVIEWPORTORG,
                                                 META_SETVIEWPORTEXT,
                                                 META_OFFSETWINDOWORG,
                                                 META_SCALEWINDOWEXT,
                                                 META_OFFSETVIEWPORTORG,
                                                 META_SCALEVIEWPORTEXT,
                                                 META_LINETO,
                                                 META_MOVETO,
                                                 META_EXCLUDECLIPRECT,
                                                 META_INTERSECTCLIPRECT,
                                                 META_ARC,
                                                 META_ELLIPSE,
                                                 META_FLOODFILL,
                                                 META_PIE,
                                                 META_RECTANGLE,
                                                 META_ROUNDRECT,
                                                 META_PATBLT,
                                                 META_SAVEDC,
                                                 META_SETPIXEL,
                                                 META_OFFSETCLIPRGN,
                                                 META_RESTOREDC,
                                                 META_SETTEXTALIGN,
                                                 META_CHORD,
                                                 META_SETMAPPERFLAGS,
                                                 META_EXTFLOODFILL,
                                                 META_REALIZEPALETTE,
                                                 META_RESIZEPALETTE,
                                                 META_SETLAYOUT};

// A record's parameters, which mostly come last first.
class Parameters : public formats::Reader {
 public:
  using Reader::Reader;

  POINT take_y_x() {
    const auto reversed = take<Point16>();
    return {reversed.y, reversed.x};
  }
  std::string take_padded(size_t size) {
    return std::string(take_bytes(size + size % 2).substr(0, size));
  }
};

class RecordPlayer {
 public:
  RecordPlayer(HDC dc, std::span<HGDIOBJ> objects, std::string_view record)
      : dc_(dc), objects_(objects), record_(record), in_(record) {}

  // False for a kind of record that it does not know.
  bool play() {
    const uint16_t function = in_.take<RecordHead>().function;
    if (std::ranges::find(plain_records, function) == plain_records.end()) {
      return play_creation(function) || play_use(function) || play_drawing(function);
    }
    auto padded = from_bytes<std::array<uint32_t, 8>>(record_);
    padded[0] = std::min<uint32_t>(padded[0], sizeof(padded) / sizeof(WORD));
    HANDLETABLE unused{};
    PlayMetaFileRecord(dc_, &unused, reinterpret_cast<METARECORD*>(padded.data()), 1);
    return true;
  }

 private:
  template <typename T = HGDIOBJ>
  T take_object() {
    const uint16_t index = in_.take();
    return index < objects_.size() ? static_cast<T>(objects_[index]) : nullptr;
  }

  void keep(HGDIOBJ object) {
    // Later records count on its place being taken.
    if (object == nullptr) object = GetStockObject(NULL_BRUSH);
    const auto place = std::ranges::find(objects_, nullptr);
    if (place != objects_.end()) {
      *place = object;
    } else {
      DeleteObject(object);
    }
  }

  HBRUSH take_dib_brush() {
    const uint16_t style = in_.take();
    const uint16_t usage = in_.take();
    return make_dib_brush(in_.rest(), style == BS_PATTERN ? DIB_RGB_COLORS : usage);
  }

  HRGN take_region() {
    constexpr size_t before_band_count = 10;
    in_.take_bytes(before_band_count);
    uint16_t bands = in_.take();
    in_.take_bytes(sizeof(uint16_t) + sizeof(Rect16));
    const HRGN whole = CreateRectRgn(0, 0, 0, 0);
    for (; bands != 0 && !in_.rest().empty(); --bands) {
      const uint16_t edges = in_.take();
      const auto [top, bottom] = in_.take<Point16>();
      for (const auto [left, right] : in_.take_array<Point16>(edges / 2U)) {
        const HRGN part = CreateRectRgn(left, top, right, bottom);
        CombineRgn(whole, whole, part, RGN_OR);
        DeleteObject(part);
      }
      in_.take();
    }
    return whole;
  }

  bool play_creation(uint16_t function) {
    switch (function) {
      case META_CREATEPENINDIRECT: keep(make_pen(in_.take<LogPen16>())); break;
      case META_CREATEBRUSHINDIRECT: keep(make_plain_brush(in_.take<LogBrush16>())); break;
      case META_CREATEFONTINDIRECT: keep(make_font(in_.take<LogFont16>())); break;
      case META_DIBCREATEPATTERNBRUSH: keep(take_dib_brush()); break;
      case META_CREATEREGION: keep(take_region()); break;
      case META_CREATEPALETTE:
        in_.take();
        keep(make_palette(in_.take_array<PALETTEENTRY>(in_.take())));
        break;
      case META_CREATEPATTERNBRUSH: keep(nullptr); return false;
      default: return false;
    }
    return true;
  }

  bool play_use(uint16_t function) {
    switch (function) {
      case META_SELECTOBJECT: SelectObject(dc_, take_object()); break;
      case META_SELECTPALETTE: SelectPalette(dc_, take_object<HPALETTE>(), TRUE); break;
      case META_SELECTCLIPREGION: {
        const auto region = take_object<HRGN>();
        SelectClipRgn(dc_, GetObjectType(region) == OBJ_REGION ? region : nullptr);
        break;
      }
      case META_INVERTREGION: InvertRgn(dc_, take_object<HRGN>()); break;
      case META_PAINTREGION: PaintRgn(dc_, take_object<HRGN>()); break;
      case META_FILLREGION:
      case META_FRAMEREGION: {
        const auto region = take_object<HRGN>();
        const auto brush = take_object<HBRUSH>();
        const POINT frame = in_.take_y_x();
        function == META_FILLREGION ? FillRgn(dc_, region, brush)
                                    : FrameRgn(dc_, region, brush, frame.x, frame.y);
        break;
      }
      case META_DELETEOBJECT:
        if (const uint16_t index = in_.take(); index < objects_.size()) {
          DeleteObject(std::exchange(objects_[index], nullptr));
        }
        break;
      default: return false;
    }
    return true;
  }

  bool play_drawing(uint16_t function) {
    switch (function) {
      case META_POLYGON:
      case META_POLYLINE: {
        const std::vector<POINT> points = widen(in_.take_array<Point16>(in_.take()));
        if (points.size() < 2) break;
        (function == META_POLYGON ? Polygon : Polyline)(dc_, points.data(),
                                                        static_cast<int>(points.size()));
        break;
      }
      case META_POLYPOLYGON: {
        Polygons all(in_.take_array<uint16_t>(in_.take()));
        all.points = widen(in_.take_array<Point16>(all.total));
        if (all.total == 0 || all.points.size() != all.total) break;
        PolyPolygon(dc_, all.points.data(), all.counts.data(), all.size());
        break;
      }
      case META_TEXTOUT: {
        const std::string text = in_.take_padded(in_.take());
        draw_text(dc_, in_.take_y_x(), 0, nullptr, text, {});
        break;
      }
      case META_EXTTEXTOUT: play_extended_text(); break;
      case META_DIBBITBLT:
      case META_DIBSTRETCHBLT:
      case META_STRETCHDIB: play_transfer(function); break;
      case META_SETDIBTODEV: play_lines(); break;
      case META_ESCAPE: break;  // Comments, and orders for one kind of printer.
      default: return false;
    }
    return true;
  }

  void play_extended_text() {
    const POINT at = in_.take_y_x();
    const uint16_t count = in_.take();
    const uint16_t options = in_.take();
    const bool has_rect = (options & (ETO_OPAQUE | ETO_CLIPPED)) != 0;
    const RECT rect = has_rect ? widen(in_.take<Rect16>()) : RECT{};
    const std::string text = in_.take_padded(count);
    draw_text(dc_, at, options, has_rect ? &rect : nullptr, text, in_.take_array<int16_t>(count));
  }

  void play_transfer(uint16_t function) {
    // The function's high byte is the number of parameter words when there is no bitmap.
    const bool has_bitmap = in_.rest().size() != high_byte(function) * sizeof(WORD);
    const auto operation = in_.take<DWORD>();
    const uint16_t usage = function == META_STRETCHDIB ? in_.take() : DIB_RGB_COLORS;
    const POINT stretched = function != META_DIBBITBLT ? in_.take_y_x() : POINT{};
    const POINT from = in_.take_y_x();
    if (!has_bitmap) in_.take();
    const POINT size = in_.take_y_x();
    const POINT to = in_.take_y_x();
    if (!has_bitmap) PatBlt(dc_, to.x, to.y, size.x, size.y, operation);
    const auto dib = Dib::unpack(in_.rest(), usage);
    if (!dib) return;
    const POINT from_size = function != META_DIBBITBLT ? stretched : size;
    StretchDIBits(dc_, to.x, to.y, size.x, size.y, from.x, from.y, from_size.x, from_size.y,
                  dib->bits().data(), info_of(*dib), dib->usage(), operation);
  }

  void play_lines() {
    const uint16_t usage = in_.take();
    const uint16_t lines = in_.take();
    const uint16_t start = in_.take();
    const POINT from = in_.take_y_x();
    const POINT size = in_.take_y_x();
    const POINT to = in_.take_y_x();
    const auto dib = Dib::unpack(in_.rest(), usage);
    if (!dib || size.x < 0 || size.y < 0) return;
    SetDIBitsToDevice(dc_, to.x, to.y, static_cast<DWORD>(size.x), static_cast<DWORD>(size.y),
                      from.x, from.y, start, dib->lines(lines), dib->bits().data(), info_of(*dib),
                      dib->usage());
  }

  HDC dc_;
  std::span<HGDIOBJ> objects_;
  std::string_view record_;
  Parameters in_;
};

}  // namespace

void play_record(pc::Log& log, HDC dc, std::span<HGDIOBJ> objects, std::string_view record) {
  if (RecordPlayer(dc, objects, record).play()) return;
  log.missing(
      fmt::format("metafile record {:02X}h", low_byte(from_bytes<RecordHead>(record).function)));
}

}  // namespace dosx::thunks::gdi
