#include "thunks/gdi/dib.h"

#include "thunks/common/guest_memory.h"

namespace dosx::thunks::gdi {

Dib::Source source_at(const Bytes& guest) {
  return
      [guest](uint32_t offset, uint32_t size) { return read_huge(guest.huge_plus(offset), size); };
}

int fetch_dib(HDC dc, HBITMAP bitmap, uint16_t start, uint16_t lines, const Bytes& guest_bits,
              const Bytes& guest_info, uint16_t usage) {
  auto dib = Dib::describe(source_at(guest_info), usage, false);
  if (!dib) return 0;
  const UINT count = dib->lines(lines);
  int got = 0;
  dib->refill([&](Dib::Info& info, char* bits) {
    // Without a buffer, Win32 would not give the colours.
    got = GetDIBits(dc, bitmap, start, std::max(count, 1U), bits,
                    reinterpret_cast<BITMAPINFO*>(&info), dib->usage());
  });
  if (got <= 0) return 0;
  if (const auto header = dib->guest_header()) guest_info.store(*header);
  write_huge(guest_info.huge_plus(dib->guest_header_size()), dib->guest_colors());
  if (!guest_bits.is_null()) {
    const size_t size = size_t{dib->row_bytes()} * std::min(count, static_cast<UINT>(got));
    write_huge(guest_bits, std::string_view(dib->bits()).substr(0, size));
  }
  return got;
}

HBRUSH make_dib_brush(std::string_view packed, uint16_t usage) {
  const auto dib = Dib::unpack(packed, usage);
  if (!dib || dib->is_compressed()) return nullptr;
  // Win32 may count the colours in its own way.
  const std::string padded = dib->packed() + std::string(sizeof(Dib::Info), '\0');
  return CreateDIBPatternBrushPt(padded.data(), dib->usage());
}

}  // namespace dosx::thunks::gdi
