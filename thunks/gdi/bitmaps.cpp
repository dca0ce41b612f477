// Bitmaps of both kinds, and block transfers.

#include "thunks/gdi/dib.h"
#include "thunks/gdi/exports.h"
#include "thunks/gdi/structures.h"

namespace dosx::thunks::gdi {
namespace {

using formats::is_reasonable_bitmap;

constexpr int deepest_pixel = 32;

DWORD bytes_in(HBITMAP bitmap) {
  BITMAP description{};
  if (GetObjectType(bitmap) != OBJ_BITMAP) return 0;
  GetObjectA(bitmap, sizeof(description), &description);
  return static_cast<DWORD>(description.bmWidthBytes * description.bmHeight);
}

LONG set_bits(HBITMAP bitmap, DWORD size, Bytes from) {
  const DWORD whole = bytes_in(bitmap);
  const DWORD count = std::min(size, whole);
  std::string bits = read_huge(from, count);
  bits.resize(whole);
  return count != 0 ? SetBitmapBits(bitmap, count, bits.data()) : 0;
}

LONG get_bits(HBITMAP bitmap, DWORD room, Bytes to) {
  std::string bits(bytes_in(bitmap), '\0');
  if (bits.empty()) return 0;
  GetBitmapBits(bitmap, static_cast<LONG>(bits.size()), bits.data());
  bits.resize(std::min<size_t>(bits.size(), room));
  if (!to.is_null()) write_huge(to, bits);
  return static_cast<LONG>(bits.size());
}

HBITMAP create_bitmap(int16_t width, int16_t height, uint8_t planes, uint8_t depth, Bytes from) {
  constexpr uint64_t alignment = 16;
  if (height < 0 || !is_reasonable_bitmap(width, height, planes * depth)) return nullptr;
  if (from.is_null()) return CreateBitmap(width, height, planes, depth, nullptr);
  const uint64_t row =
      (static_cast<uint64_t>(width) * depth + alignment - 1) / alignment * sizeof(WORD);
  std::string bits = read_huge(from, row * planes * static_cast<uint64_t>(height));
  const HBITMAP bitmap = CreateBitmap(width, height, planes, depth, nullptr);
  bits.resize(bytes_in(bitmap));
  if (width != 0 && height != 0)
    SetBitmapBits(bitmap, static_cast<DWORD>(bits.size()), bits.data());
  return bitmap;
}

HBITMAP compatible_bitmap(HDC dc, int16_t width, int16_t height) {
  if (!is_reasonable_bitmap(width, height, deepest_pixel)) return nullptr;
  return CreateCompatibleBitmap(dc, width, height);
}

std::optional<Dib> read_dib(const Bytes& info, const Bytes& bits, uint16_t usage,
                            uint32_t lines = UINT32_MAX) {
  auto dib = Dib::describe(source_at(info), usage);
  if (dib) dib->read_bits(source_at(bits), lines);
  return dib;
}

HBITMAP create_from_dib(HDC dc, Bytes header, DWORD flags, Bytes bits, Bytes info, uint16_t usage) {
  const auto shape = Dib::describe(source_at(header), usage, false);
  if (!shape) return nullptr;
  const BITMAPINFOHEADER& size = info_of(*shape)->bmiHeader;
  if (!is_reasonable_bitmap(size.biWidth, size.biHeight, deepest_pixel)) return nullptr;
  if ((flags & CBM_INIT) == 0 || bits.is_null()) {
    return CreateDIBitmap(dc, &size, 0, nullptr, nullptr, DIB_RGB_COLORS);
  }
  const auto dib = read_dib(info, bits, usage);
  return dib ? CreateDIBitmap(dc, &size, CBM_INIT, dib->bits().data(), info_of(*dib), dib->usage())
             : nullptr;
}

int16_t stretch_dib(HDC dc, int16_t x, int16_t y, int16_t width, int16_t height, int16_t from_x,
                    int16_t from_y, int16_t from_width, int16_t from_height, Bytes bits, Bytes info,
                    uint16_t usage, DWORD operation) {
  const auto dib = read_dib(info, bits, usage);
  if (!dib) return 0;
  return narrow(StretchDIBits(dc, x, y, width, height, from_x, from_y, from_width, from_height,
                              dib->bits().data(), info_of(*dib), dib->usage(), operation));
}

int16_t dib_to_device(HDC dc, int16_t x, int16_t y, uint16_t width, uint16_t height, int16_t from_x,
                      int16_t from_y, uint16_t start, uint16_t lines, Bytes bits, Bytes info,
                      uint16_t usage) {
  const auto dib = read_dib(info, bits, usage, lines);
  if (!dib) return 0;
  return narrow(SetDIBitsToDevice(dc, x, y, width, height, from_x, from_y, start, dib->lines(lines),
                                  dib->bits().data(), info_of(*dib), dib->usage()));
}

int16_t dib_to_bitmap(HDC dc, HBITMAP bitmap, uint16_t start, uint16_t lines, Bytes bits,
                      Bytes info, uint16_t usage) {
  const auto dib = read_dib(info, bits, usage, lines);
  if (!dib) return 0;
  return narrow(SetDIBits(dc, bitmap, start, dib->lines(lines), dib->bits().data(), info_of(*dib),
                          dib->usage()));
}

int16_t bitmap_to_dib(HDC dc, HBITMAP bitmap, uint16_t start, uint16_t lines, Bytes bits,
                      Bytes info, uint16_t usage) {
  return narrow(fetch_dib(dc, bitmap, start, lines, bits, info, usage));
}

}  // namespace

Exports bitmap_exports() {
  return {
      forward(29, "PatBlt", PatBlt),
      forward(34, "BitBlt", BitBlt),
      forward(35, "StretchBlt", StretchBlt),
      far_pascal(48, "CreateBitmap", create_bitmap),
      far_pascal(49, "CreateBitmapIndirect",
                 [](Kernel& k, FarPtr<Bitmap16> guest) {
                   const Bitmap16 bitmap = guest.get();
                   return create_bitmap(bitmap.width, bitmap.height, bitmap.planes,
                                        bitmap.bits_per_pixel, k.at(bitmap.bits));
                 }),
      far_pascal(51, "CreateCompatibleBitmap", compatible_bitmap),
      far_pascal(74, "GetBitmapBits", get_bits),
      far_pascal(106, "SetBitmapBits", set_bits),
      far_pascal(156, "CreateDiscardableBitmap", compatible_bitmap),
      far_pascal(439, "StretchDIBits", stretch_dib),
      far_pascal(440, "SetDIBits", dib_to_bitmap),
      far_pascal(441, "GetDIBits", bitmap_to_dib),
      far_pascal(442, "CreateDIBitmap", create_from_dib),
      far_pascal(443, "SetDIBitsToDevice", dib_to_device),
  };
}

}  // namespace dosx::thunks::gdi
