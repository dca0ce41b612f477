#pragma once

#include "thunks/common/win32.h"

namespace dosx::thunks::gdi {

// A device-independent bitmap in a form that Win32 cannot overrun: a plain header, a full table of
// colours, and bits for every line that the header claims.
class Dib {
 public:
  // Reads a header and its colours. Empty if they make no sense.
  static std::optional<Dib> describe(const Bytes& guest, uint16_t usage, bool with_colors = true);
  // The bits follow the colours.
  static std::optional<Dib> unpack(std::string_view packed, uint16_t usage);

  // Reads so many lines, or all of a compressed bitmap.
  void read_bits(const Bytes& guest, uint32_t lines = UINT32_MAX);
  // GetDIBits, which fills in the guest's header and colours too.
  int fetch(HDC dc, HBITMAP bitmap, uint16_t start, uint16_t lines, const Bytes& guest_bits,
            const Bytes& guest_info);
  HBRUSH make_brush() const;

  const BITMAPINFO* info() const { return reinterpret_cast<const BITMAPINFO*>(&info_); }
  const void* bits() const { return bits_.data(); }
  UINT usage() const { return usage_; }
  // No more than it has.
  UINT lines(uint32_t wanted) const;

 private:
  static constexpr uint32_t most_colors = 256;

  // Gives so many bytes from an offset.
  using Source = std::function<std::string(uint32_t, uint32_t)>;

  static std::optional<Dib> parse(const Source& source, uint16_t usage, bool with_colors);
  bool is_compressed() const;
  uint64_t row_bytes() const;
  uint32_t color_count() const;
  uint32_t guest_color_size() const;
  std::string guest_colors() const;

  struct {
    BITMAPINFOHEADER header;
    std::array<RGBQUAD, most_colors> colors;
  } info_{};
  uint32_t guest_header_size_ = 0;
  uint32_t guest_table_size_ = 0;
  UINT usage_ = DIB_RGB_COLORS;
  std::string bits_;
};

// Whether a bitmap is small enough for a 16-bit program to ask for.
bool is_reasonable_bitmap(int64_t width, int64_t height, int64_t bits_per_pixel);

}  // namespace dosx::thunks::gdi
