#include "dosx/formats/dib.h"

#include <algorithm>
#include <climits>

#include "dosx/abi/plain_bytes.h"

namespace dosx::formats {
namespace {

using abi::bytes_of;
using abi::from_bytes;
using enum DibHeader::Compression;

constexpr int64_t largest_bitmap = int64_t{128} << 20U;
constexpr uint32_t mask_count = 3;
constexpr uint32_t core_color_size = 3;

// OS/2's header.
struct CoreHeader {
  uint32_t size;
  uint16_t width, height, planes, depth;
};
static_assert(sizeof(CoreHeader) == 12);

}  // namespace

bool DibHeader::has_known_format() const {
  switch (compression) {
    case none:
      return depth == 1 || depth == 4 || depth == 8 || depth == 16 || depth == 24 || depth == 32;
    case rle4: return depth == 4 && height > 0;
    case rle8: return depth == 8 && height > 0;
    case bit_fields: return depth == 16 || depth == 32;
    default: return false;
  }
}

bool is_reasonable_bitmap(int64_t width, int64_t height, int64_t bits_per_pixel) {
  return width >= 0 && width <= UINT16_MAX && std::abs(height) <= UINT16_MAX &&
         width * std::abs(height) * bits_per_pixel / CHAR_BIT <= largest_bitmap;
}

std::optional<Dib> Dib::describe(const Source& source, uint16_t usage, bool with_colors) {
  constexpr uint32_t largest_header = 0x100;
  Dib dib;
  dib.usage_ = usage == palette_usage ? palette_usage : 0;
  DibHeader& header = dib.info_.header;
  const uint32_t size = dib.guest_header_size_ = from_bytes<uint32_t>(source(0, sizeof(uint32_t)));
  if (size == sizeof(CoreHeader)) {
    const auto core = from_bytes<CoreHeader>(source(0, size));
    header = {0, core.width, core.height, 1, core.depth};
  } else if (size >= sizeof(header) && size <= largest_header) {
    header = from_bytes<DibHeader>(source(0, sizeof(header)));
  }
  header.size = sizeof(header);
  header.planes = 1;
  if (!header.has_known_format() || header.width == 0 || header.height == 0 ||
      !is_reasonable_bitmap(header.width, header.height, header.depth)) {
    return {};
  }
  if (!dib.is_compressed()) header.image_size = dib.row_bytes() * dib.lines();
  if (header.image_size > 2 * largest_bitmap) return {};

  const uint32_t count = dib.color_count();
  const uint32_t each = dib.guest_color_size();
  // A true-colour bitmap may carry a table that nothing uses.
  const bool has_idle_table = count == 0 && header.colors_used <= most_colors;
  dib.guest_table_size_ = (has_idle_table ? header.colors_used : count) * each;
  header.colors_used = header.depth <= CHAR_BIT ? count : 0;
  header.colors_important = 0;
  if (!with_colors && header.compression != bit_fields) return dib;
  const std::string table = source(size, count * each);
  auto* colors = reinterpret_cast<char*>(dib.info_.colors.data());
  for (size_t i = 0; i < table.size() / each; ++i) {
    table.copy(colors + i * dib.own_color_size(), each, i * each);
  }
  return dib;
}

std::optional<Dib> Dib::unpack(std::string_view packed, uint16_t usage) {
  auto dib = describe(source_in(packed), usage);
  if (!dib) return {};
  const size_t start = dib->guest_header_size_ + dib->guest_table_size_;
  dib->read_bits(source_in(packed.substr(std::min(start, packed.size()))));
  return dib;
}

Dib::Source Dib::source_in(std::string_view bytes) {
  return [bytes](uint32_t offset, uint32_t size) {
    return std::string(bytes.substr(std::min<size_t>(offset, bytes.size()), size));
  };
}

void Dib::read_bits(const Source& source, uint32_t wanted) {
  const uint32_t whole = info_.header.image_size;
  bits_ = source(0, is_compressed() ? whole : row_bytes() * lines(wanted));
  bits_.resize(whole);
}

void Dib::refill(const std::function<void(Info&, char*)>& fill) {
  if (is_compressed()) info_.header.compression = none;
  info_.header.colors_used = 0;
  info_.header.image_size = row_bytes() * lines();
  bits_.assign(info_.header.image_size, '\0');
  const DibHeader asked = info_.header;
  fill(info_, bits_.data());
  info_.header = asked;
}

bool Dib::is_compressed() const {
  return info_.header.compression == rle4 || info_.header.compression == rle8;
}

uint32_t Dib::row_bytes() const {
  constexpr uint32_t alignment = 32;
  const uint32_t bits = static_cast<uint32_t>(info_.header.width) * info_.header.depth;
  return (bits + alignment - 1) / alignment * (alignment / CHAR_BIT);
}

uint32_t Dib::lines(uint32_t wanted) const {
  return std::min(wanted, static_cast<uint32_t>(std::abs(info_.header.height)));
}

std::string Dib::packed() const {
  return bytes_of(info_).substr(0, sizeof(DibHeader) + size_t{color_count()} * own_color_size()) +
         bits_;
}

uint32_t Dib::color_count() const {
  const DibHeader& header = info_.header;
  if (header.compression == bit_fields) return mask_count;
  if (header.depth > CHAR_BIT) return 0;
  const uint32_t all = 1U << header.depth;
  return header.colors_used != 0 ? std::min(header.colors_used, all) : all;
}

uint32_t Dib::own_color_size() const {
  const bool has_indices = usage_ == palette_usage && info_.header.compression != bit_fields;
  return has_indices ? sizeof(uint16_t) : sizeof(uint32_t);
}

uint32_t Dib::guest_color_size() const {
  const uint32_t own = own_color_size();
  return guest_header_size_ == sizeof(CoreHeader) ? std::min(own, core_color_size) : own;
}

std::optional<DibHeader> Dib::guest_header() const {
  if (guest_header_size_ == sizeof(CoreHeader)) return std::nullopt;
  DibHeader header = info_.header;
  header.size = guest_header_size_;
  return header;
}

std::string Dib::guest_colors() const {
  const std::string all = bytes_of(info_.colors);
  std::string table;
  for (size_t i = 0; i < color_count(); ++i) {
    table += all.substr(i * own_color_size(), guest_color_size());
  }
  return table;
}

}  // namespace dosx::formats
