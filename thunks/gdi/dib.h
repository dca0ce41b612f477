#pragma once

#include "dosx/formats/dib.h"
#include "thunks/common/win32.h"

// Device-independent bitmaps, between guest memory and Win32.
namespace dosx::thunks::gdi {

using formats::Dib;
static_assert(sizeof(formats::DibHeader) == sizeof(BITMAPINFOHEADER) &&
              Dib::palette_usage == DIB_PAL_COLORS);

Dib::Source source_at(const Bytes& guest);

inline const BITMAPINFO* info_of(const Dib& dib) {
  return reinterpret_cast<const BITMAPINFO*>(&dib.info());
}

// GetDIBits, which fills in the guest's header and colours too.
int fetch_dib(HDC dc, HBITMAP bitmap, uint16_t start, uint16_t lines, const Bytes& guest_bits,
              const Bytes& guest_info, uint16_t usage);
// Null for a damaged or compressed bitmap.
HBRUSH make_dib_brush(std::string_view packed, uint16_t usage);

}  // namespace dosx::thunks::gdi
