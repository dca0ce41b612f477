#include "thunks/gdi/dib.h"

#include "thunks/common/guest_memory.h"

namespace dosx::thunks::gdi {
namespace {

constexpr int64_t largest_bitmap = int64_t{128} << 20U;
constexpr uint32_t mask_count = 3;

bool is_known_format(const BITMAPINFOHEADER& header) {
  const WORD depth = header.biBitCount;
  switch (header.biCompression) {
    case BI_RGB:
      return depth == 1 || depth == 4 || depth == 8 || depth == 16 || depth == 24 || depth == 32;
    case BI_RLE4: return depth == 4 && header.biHeight > 0;
    case BI_RLE8: return depth == 8 && header.biHeight > 0;
    case BI_BITFIELDS: return depth == 16 || depth == 32;
    default: return false;
  }
}

}  // namespace

bool is_reasonable_bitmap(int64_t width, int64_t height, int64_t bits_per_pixel) {
  return width >= 0 && width <= UINT16_MAX && std::abs(height) <= UINT16_MAX &&
         width * std::abs(height) * bits_per_pixel / CHAR_BIT <= largest_bitmap;
}

std::optional<Dib> Dib::parse(const Source& source, uint16_t usage, bool with_colors) {
  constexpr uint32_t largest_header = 0x100;
  Dib dib;
  dib.usage_ = usage == DIB_PAL_COLORS ? DIB_PAL_COLORS : DIB_RGB_COLORS;
  BITMAPINFOHEADER& header = dib.info_.header;
  const uint32_t size = dib.guest_header_size_ = from_bytes<uint32_t>(source(0, sizeof(uint32_t)));
  if (size == sizeof(BITMAPCOREHEADER)) {
    const auto core = from_bytes<BITMAPCOREHEADER>(source(0, size));
    header = {0, core.bcWidth, core.bcHeight, 1, core.bcBitCount};
  } else if (size >= sizeof(header) && size <= largest_header) {
    header = from_bytes<BITMAPINFOHEADER>(source(0, sizeof(header)));
  }
  header.biSize = sizeof(header);
  header.biPlanes = 1;
  if (!is_known_format(header) || header.biWidth == 0 || header.biHeight == 0 ||
      !is_reasonable_bitmap(header.biWidth, header.biHeight, header.biBitCount)) {
    return {};
  }
  if (!dib.is_compressed()) {
    header.biSizeImage = static_cast<DWORD>(dib.row_bytes() * dib.lines(UINT32_MAX));
  }
  if (header.biSizeImage > 2 * largest_bitmap) return {};

  const uint32_t count = dib.color_count();
  const uint32_t each = dib.guest_color_size();
  // A true-colour bitmap may carry a table that nothing uses.
  const bool has_idle_table = count == 0 && header.biClrUsed <= most_colors;
  dib.guest_table_size_ = (has_idle_table ? header.biClrUsed : count) * each;
  header.biClrUsed = header.biBitCount <= CHAR_BIT ? count : 0;
  header.biClrImportant = 0;
  if (!with_colors && header.biCompression != BI_BITFIELDS) return dib;
  const std::string table = source(size, count * each);
  auto* colors = reinterpret_cast<char*>(dib.info_.colors.data());
  const size_t step = each == sizeof(RGBTRIPLE) ? sizeof(RGBQUAD) : each;
  for (size_t i = 0; i < table.size() / each; ++i) table.copy(colors + i * step, each, i * each);
  return dib;
}

std::optional<Dib> Dib::describe(const Bytes& guest, uint16_t usage, bool with_colors) {
  return parse(
      [&](uint32_t offset, uint32_t size) { return read_huge(guest.huge_plus(offset), size); },
      usage, with_colors);
}

std::optional<Dib> Dib::unpack(std::string_view packed, uint16_t usage) {
  const Source source = [&](uint32_t offset, uint32_t size) {
    return std::string(packed.substr(std::min<size_t>(offset, packed.size()), size));
  };
  auto dib = parse(source, usage, true);
  if (!dib) return {};
  const DWORD size = dib->info_.header.biSizeImage;
  dib->bits_ = source(dib->guest_header_size_ + dib->guest_table_size_, size);
  dib->bits_.resize(size);
  return dib;
}

bool Dib::is_compressed() const {
  return info_.header.biCompression == BI_RLE4 || info_.header.biCompression == BI_RLE8;
}

uint64_t Dib::row_bytes() const {
  constexpr uint64_t alignment = 32;
  const uint64_t bits = static_cast<uint64_t>(info_.header.biWidth) * info_.header.biBitCount;
  return (bits + alignment - 1) / alignment * sizeof(DWORD);
}

UINT Dib::lines(uint32_t wanted) const {
  return std::min(wanted, static_cast<uint32_t>(std::abs(info_.header.biHeight)));
}

uint32_t Dib::color_count() const {
  const BITMAPINFOHEADER& header = info_.header;
  if (header.biCompression == BI_BITFIELDS) return mask_count;
  if (header.biBitCount > CHAR_BIT) return 0;
  const uint32_t all = 1U << header.biBitCount;
  return header.biClrUsed != 0 ? std::min<uint32_t>(header.biClrUsed, all) : all;
}

uint32_t Dib::guest_color_size() const {
  if (info_.header.biCompression == BI_BITFIELDS) return sizeof(DWORD);
  if (usage_ == DIB_PAL_COLORS) return sizeof(WORD);
  return guest_header_size_ == sizeof(BITMAPCOREHEADER) ? sizeof(RGBTRIPLE) : sizeof(RGBQUAD);
}

std::string Dib::guest_colors() const {
  const std::string all = bytes_of(info_.colors);
  const uint32_t each = guest_color_size();
  const size_t step = each == sizeof(RGBTRIPLE) ? sizeof(RGBQUAD) : each;
  std::string table;
  for (uint32_t i = 0; i < color_count(); ++i) table += all.substr(i * step, each);
  return table;
}

void Dib::read_bits(const Bytes& guest, uint32_t wanted) {
  const DWORD whole = info_.header.biSizeImage;
  bits_ = read_huge(guest, is_compressed() ? whole : row_bytes() * lines(wanted));
  bits_.resize(whole);
}

int Dib::fetch(HDC dc, HBITMAP bitmap, uint16_t start, uint16_t wanted, const Bytes& guest_bits,
               const Bytes& guest_info) {
  // The bits come uncompressed, and the header says so.
  if (is_compressed()) info_.header.biCompression = BI_RGB;
  info_.header.biClrUsed = 0;
  const uint64_t row = row_bytes();
  const UINT count = lines(wanted);
  bits_.assign(row * lines(UINT32_MAX), '\0');
  info_.header.biSizeImage = static_cast<DWORD>(bits_.size());
  const BITMAPINFOHEADER asked = info_.header;
  // Without a buffer, Win32 would not give the colours.
  const int got = GetDIBits(dc, bitmap, start, std::max(count, 1U), bits_.data(),
                            reinterpret_cast<BITMAPINFO*>(&info_), usage_);
  if (got <= 0) return 0;
  info_.header = asked;
  if (guest_header_size_ != sizeof(BITMAPCOREHEADER)) {
    BITMAPINFOHEADER header = asked;
    header.biSize = guest_header_size_;
    guest_info.store(header);
  }
  write_huge(guest_info.huge_plus(guest_header_size_), guest_colors());
  if (!guest_bits.is_null()) {
    write_huge(guest_bits,
               std::string_view(bits_).substr(0, row * std::min(count, static_cast<UINT>(got))));
  }
  return got;
}

HBRUSH Dib::make_brush() const {
  if (is_compressed()) return nullptr;
  const bool has_indices = guest_color_size() == sizeof(WORD);
  const size_t table = color_count() * (has_indices ? sizeof(WORD) : sizeof(RGBQUAD));
  const std::string packed = bytes_of(info_).substr(0, sizeof(BITMAPINFOHEADER) + table) + bits_ +
                             std::string(sizeof(info_), '\0');
  return CreateDIBPatternBrushPt(packed.data(), usage_);
}

}  // namespace dosx::thunks::gdi
