// Lines and filled shapes.

#include "thunks/gdi/exports.h"
#include "thunks/gdi/polygons.h"

namespace dosx::thunks::gdi {
namespace {

bool draw_points(BOOL (*draw)(HDC, const POINT*, int), HDC dc, const Bytes& guest, int16_t count) {
  return count >= 2 && draw(dc, read_points(guest, count).data(), count) != 0;
}

// The points are gathered first, so that the guest never runs beneath Win32's own frames.
void line_dda(Kernel& kernel, int16_t x1, int16_t y1, int16_t x2, int16_t y2, Far callback,
              uint32_t data) {
  std::vector<Point16> points;
  LineDDA(
      x1, y1, x2, y2,
      [](int x, int y, LPARAM list) {
        pointer_in<std::vector<Point16>>(list)->push_back(narrow(POINT{x, y}));
      },
      reinterpret_cast<LPARAM>(&points));
  for (const Point16 point : points) {
    kernel.bridge.call_back(
        callback, {static_cast<uint16_t>(point.x), static_cast<uint16_t>(point.y), high_word(data),
                   low_word(data)});
  }
}

}  // namespace

Polygons::Polygons(const Bytes& guest_points, const Bytes& guest_counts, uint16_t count)
    : Polygons(read_array<uint16_t>(guest_counts, count)) {
  points = widen(read_array<Point16>(guest_points, total));
}

Exports drawing_exports() {
  return {
      forward(19, "LineTo", LineTo),
      forward(23, "Arc", Arc),
      forward(24, "Ellipse", Ellipse),
      forward(25, "FloodFill", FloodFill),
      forward(26, "Pie", Pie),
      forward(27, "Rectangle", Rectangle),
      forward(28, "RoundRect", RoundRect),
      forward(31, "SetPixel", SetPixel),
      far_pascal(36, "Polygon",
                 [](HDC dc, Bytes points, int16_t count) {
                   return draw_points(Polygon, dc, points, count);
                 }),
      far_pascal(37, "Polyline",
                 [](HDC dc, Bytes points, int16_t count) {
                   return draw_points(Polyline, dc, points, count);
                 }),
      forward(83, "GetPixel", GetPixel),
      far_pascal(100, "LineDDA", line_dda),
      forward(348, "Chord", Chord),
      forward(372, "ExtFloodFill", ExtFloodFill),
      far_pascal(450, "PolyPolygon",
                 [](HDC dc, Bytes points, Bytes counts, uint16_t count) {
                   const Polygons all(points, counts, count);
                   return all.total != 0 &&
                          PolyPolygon(dc, all.points.data(), all.counts.data(), all.size()) != 0;
                 }),
  };
}

}  // namespace dosx::thunks::gdi
