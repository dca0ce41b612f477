#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace dosx::formats {

// BITMAPINFOHEADER, which is the same in both worlds.
struct DibHeader {
  enum class Compression : uint32_t { none, rle8, rle4, bit_fields };

  uint32_t size;
  int32_t width, height;
  uint16_t planes, depth;
  Compression compression;
  uint32_t image_size;
  int32_t x_resolution, y_resolution;
  uint32_t colors_used, colors_important;

  bool has_known_format() const;
};
static_assert(sizeof(DibHeader) == 40);

// A device-independent bitmap in a form that Win32 cannot overrun: a plain header, a full table of
// colours, and bits for every line that the header claims.
class Dib {
 public:
  static constexpr uint32_t most_colors = 256;
  // The usage under which the colours are indices into a palette.
  static constexpr uint16_t palette_usage = 1;

  struct Info {
    DibHeader header;
    std::array<uint32_t, most_colors> colors;
  };
  // Gives so many bytes from an offset, or as many as there are.
  using Source = std::function<std::string(uint32_t, uint32_t)>;
  static Source source_in(std::string_view bytes);

  // Reads a header and its colours. Empty if they make no sense.
  static std::optional<Dib> describe(const Source& source, uint16_t usage, bool with_colors = true);
  // The bits follow the colours.
  static std::optional<Dib> unpack(std::string_view packed, uint16_t usage);

  // Reads so many lines, or all of a compressed bitmap.
  void read_bits(const Source& source, uint32_t lines = UINT32_MAX);
  // Makes it uncompressed and blank, with every colour, and lets `fill` set its colours and bits.
  void refill(const std::function<void(Info&, char*)>& fill);

  const Info& info() const { return info_; }
  const std::string& bits() const { return bits_; }
  uint16_t usage() const { return usage_; }
  bool is_compressed() const;
  uint32_t row_bytes() const;
  // No more than it has.
  uint32_t lines(uint32_t wanted = UINT32_MAX) const;
  // Header, colours and bits in one piece.
  std::string packed() const;

  // The header and the colours in the guest's own layout. The oldest header has nothing to update.
  std::optional<DibHeader> guest_header() const;
  uint32_t guest_header_size() const { return guest_header_size_; }
  std::string guest_colors() const;

 private:
  uint32_t color_count() const;
  uint32_t guest_color_size() const;
  uint32_t own_color_size() const;

  Info info_{};
  uint32_t guest_header_size_ = 0;
  uint32_t guest_table_size_ = 0;
  uint16_t usage_ = 0;
  std::string bits_;
};

// Whether a bitmap is small enough for a 16-bit program to ask for.
bool is_reasonable_bitmap(int64_t width, int64_t height, int64_t bits_per_pixel);

}  // namespace dosx::formats
