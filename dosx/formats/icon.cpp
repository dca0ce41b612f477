#include "dosx/formats/icon.h"

#include <tuple>

#include "dosx/formats/dib.h"
#include "dosx/formats/geometry.h"
#include "dosx/formats/reader.h"

namespace dosx::formats {
namespace {

#pragma pack(push, 1)

struct GroupEntry {
  uint8_t width, height, colors, reserved;  // Of an icon.
  uint16_t planes, bits_per_pixel;
  uint32_t size;
  uint16_t id;
};
static_assert(sizeof(GroupEntry) == 14);

#pragma pack(pop)

}  // namespace

uint16_t best_of_group(std::string_view group, bool is_icon) {
  Reader reader(group);
  const uint16_t count = reader.take<std::array<uint16_t, 3>>().back();
  const auto merit = [&](const GroupEntry& each) {
    return std::tuple(each.id != 0, is_icon && each.width == 32 && each.height == 32,
                      is_icon ? each.size : 0);
  };
  GroupEntry best{};
  for (const GroupEntry& each : reader.take_array<GroupEntry>(count)) {
    if (merit(each) > merit(best)) best = each;
  }
  return best.id;
}

std::optional<std::string> padded_picture(std::string_view resource, bool is_icon) {
  constexpr int32_t widest = 256;
  Reader reader(resource);
  if (!is_icon) reader.take<Point16>();  // The hot spot.
  const auto header = reader.take<DibHeader>();
  // The height counts the mask too.
  if (header.size != sizeof(header) || header.width <= 0 || header.width > widest ||
      header.height < 2 || header.height > 2 * widest || !header.has_known_format() ||
      header.compression != DibHeader::Compression::none || header.colors_used > Dib::most_colors) {
    return std::nullopt;
  }
  std::string bytes(resource);
  bytes.resize(bytes.size() + sizeof(header) +
               (static_cast<size_t>((header.width + 1) * header.height) + Dib::most_colors) *
                   sizeof(uint32_t));
  return bytes;
}

}  // namespace dosx::formats
