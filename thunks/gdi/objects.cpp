// Pens and brushes, and what all objects have in common.

#include "thunks/gdi/dib.h"
#include "thunks/gdi/exports.h"
#include "thunks/gdi/structures.h"

namespace dosx::thunks::gdi {
namespace {

template <typename T>
T description_of(HGDIOBJ object) {
  T description{};
  GetObjectA(object, sizeof(T), &description);
  return description;
}

std::string describe_object(HGDIOBJ object) {
  switch (GetObjectType(object)) {
    case OBJ_PEN: return bytes_of(narrow(description_of<LOGPEN>(object)));
    case OBJ_BRUSH: return bytes_of(narrow(description_of<LOGBRUSH>(object)));
    case OBJ_FONT: return bytes_of(narrow(description_of<LOGFONTA>(object)));
    case OBJ_PAL: return bytes_of(description_of<WORD>(object));
    case OBJ_BITMAP: {
      const auto bitmap = description_of<BITMAP>(object);
      return bytes_of(Bitmap16{0, narrow(bitmap.bmWidth), narrow(bitmap.bmHeight),
                               narrow(bitmap.bmWidthBytes), low_byte(bitmap.bmPlanes),
                               low_byte(bitmap.bmBitsPixel)});
    }
    default: return {};
  }
}

size_t copy_description(HGDIOBJ object, uint16_t room, const Bytes& to) {
  const std::string description = describe_object(object);
  if (to.is_null()) return description.size();
  to.write(description.substr(0, room));
  return std::min<size_t>(description.size(), room);
}

HGDIOBJ select_object(HDC dc, HGDIOBJ object) {
  const HGDIOBJ previous = SelectObject(dc, object);
  return HandleToLong(previous) == -1 ? nullptr : previous;
}

bool delete_object(Handles& handles, HGDIOBJ object) {
  const bool deleted = DeleteObject(object) != 0;
  // Stock objects live on, and so do those that are still selected.
  if (GetObjectType(object) == 0) handles.forget(object);
  return deleted;
}

HBRUSH dib_pattern_brush(Kernel& kernel, krnl16::Handle block, uint16_t usage) {
  return make_dib_brush(read_block(kernel, block), usage);
}

HBRUSH brush_indirect(Kernel& kernel, Handles& handles, FarPtr<LogBrush16> guest) {
  const LogBrush16 brush = guest.get();
  if (brush.style == BS_PATTERN) return CreatePatternBrush(handles.widen<HBITMAP>(brush.hatch));
  if (brush.style != BS_DIBPATTERN) return make_plain_brush(brush);
  return dib_pattern_brush(kernel, krnl16::Handle{brush.hatch}, low_word(brush.color));
}

template <typename T>
int gather_object(void* description, LPARAM list) {
  pointer_in<std::vector<std::string>>(list)->push_back(
      bytes_of(narrow(*static_cast<T*>(description))));
  return 1;
}

uint16_t enumerate_objects(Kernel& kernel, HDC dc, int16_t kind, Far callback, uint32_t data) {
  if (kind != OBJ_PEN && kind != OBJ_BRUSH) return 0;
  std::vector<std::string> objects;
  EnumObjects(dc, kind, kind == OBJ_PEN ? gather_object<LOGPEN> : gather_object<LOGBRUSH>,
              reinterpret_cast<LPARAM>(&objects));
  uint16_t result = 1;
  for (size_t i = 0; i < objects.size() && result != 0; ++i) {
    const GuestCopy copy(kernel, objects[i]);
    if (copy.address().is_null()) return 0;
    result = low_word(kernel.bridge.call_back(
        callback, {copy.address().selector.value, 0, high_word(data), low_word(data)}));
  }
  return result;
}

}  // namespace

Exports object_exports() {
  return {
      far_pascal(45, "SelectObject", select_object),
      far_pascal(50, "CreateBrushIndirect", brush_indirect),
      forward(58, "CreateHatchBrush", CreateHatchBrush),
      forward(60, "CreatePatternBrush", CreatePatternBrush),
      far_pascal(61, "CreatePen",
                 [](uint16_t style, int16_t width, COLORREF color) {
                   return make_pen({style, {width}, color});
                 }),
      far_pascal(62, "CreatePenIndirect", [](FarPtr<LogPen16> pen) { return make_pen(pen.get()); }),
      forward(66, "CreateSolidBrush", CreateSolidBrush),
      far_pascal(69, "DeleteObject", delete_object),
      far_pascal(71, "EnumObjects", enumerate_objects),
      far_pascal(82, "GetObject",
                 [](HGDIOBJ object, uint16_t room, Bytes to) {
                   return static_cast<uint16_t>(copy_description(object, room, to));
                 }),
      forward(87, "GetStockObject", GetStockObject),
      forward(150, "UnrealizeObject", UnrealizeObject),
      far_pascal(195, "SelectBitmap", select_object),
      far_pascal(445, "CreateDIBPatternBrush", dib_pattern_brush),
      far_pascal(462, "IsGDIObject", [](HGDIOBJ object) { return GetObjectType(object) != 0; }),
  };
}

}  // namespace dosx::thunks::gdi
