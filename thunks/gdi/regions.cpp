// Regions and clipping.

#include "thunks/gdi/exports.h"
#include "thunks/gdi/polygons.h"

namespace dosx::thunks::gdi {

Exports region_exports() {
  return {
      forward(21, "ExcludeClipRect", ExcludeClipRect),
      forward(22, "IntersectClipRect", IntersectClipRect),
      forward(32, "OffsetClipRgn", OffsetClipRgn),
      forward(40, "FillRgn", FillRgn),
      forward(41, "FrameRgn", FrameRgn),
      forward(42, "InvertRgn", InvertRgn),
      forward(43, "PaintRgn", PaintRgn),
      forward(44, "SelectClipRgn", SelectClipRgn),
      forward(47, "CombineRgn", CombineRgn),
      forward(54, "CreateEllipticRgn", CreateEllipticRgn),
      forward(55, "CreateEllipticRgnIndirect", CreateEllipticRgnIndirect),
      far_pascal(63, "CreatePolygonRgn",
                 [](Bytes points, int16_t count, int16_t mode) {
                   return count > 0
                              ? CreatePolygonRgn(read_points(points, count).data(), count, mode)
                              : nullptr;
                 }),
      forward(64, "CreateRectRgn", CreateRectRgn),
      forward(65, "CreateRectRgnIndirect", CreateRectRgnIndirect),
      forward(72, "EqualRgn", EqualRgn),
      forward(77, "GetClipBox", GetClipBox),
      forward(101, "OffsetRgn", OffsetRgn),
      forward(103, "PtVisible", PtVisible),
      forward(104, "RectVisible", RectVisible),
      forward(134, "GetRgnBox", GetRgnBox),
      forward(161, "PtInRegion", PtInRegion),
      forward(172, "SetRectRgn", SetRectRgn),
      forward(181, "RectInRegion", RectInRegion),
      forward(444, "CreateRoundRectRgn", CreateRoundRectRgn),
      far_pascal(451, "CreatePolyPolygonRgn",
                 [](Bytes points, Bytes counts, uint16_t count, int16_t mode) -> HRGN {
                   const Polygons all(points, counts, count);
                   if (all.total == 0) return nullptr;
                   return CreatePolyPolygonRgn(all.points.data(), all.counts.data(), all.size(),
                                               mode);
                 }),
      forward(465, "RectVisible_Ehh", RectVisible),
      forward(466, "RectInRegion_Ehh", RectInRegion),
  };
}

}  // namespace dosx::thunks::gdi
