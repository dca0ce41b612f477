// The contents of resources. The first byte of the input chooses the format.

#include "dosx/abi/plain_bytes.h"
#include "dosx/formats/dialog.h"
#include "dosx/formats/dib.h"
#include "dosx/formats/icon.h"
#include "dosx/formats/menu.h"
#include "dosx/formats/metafile.h"
#include "tests/fuzz/samples.h"
#include "tests/fuzz/target.h"

namespace dosx::fuzz {
namespace {

using formats::Dib;
using formats::DibHeader;

// What Win32 reads of the bits that a header describes, worked out apart from the product.
uint64_t bytes_claimed(const DibHeader& header, int64_t lines) {
  return static_cast<uint64_t>((int64_t{header.width} * header.depth + 31) / 32 * 4 * lines);
}

size_t count_entries(const std::vector<formats::MenuEntry>& entries, int depth) {
  require(entries.empty() || depth <= formats::deepest_menu, "a menu is too deep");
  size_t count = entries.size();
  for (const formats::MenuEntry& entry : entries) count += count_entries(entry.entries, depth + 1);
  return count;
}

bool check_picture(std::string_view bytes, bool is_icon) {
  const auto padded = formats::padded_picture(bytes, is_icon);
  if (!padded) return false;
  const std::string_view image = std::string_view(*padded).substr(is_icon ? 0 : 4);
  const auto header = abi::from_bytes<DibHeader>(image);
  const DibHeader mask{.width = header.width, .depth = 1};
  require(image.size() >= header.size + 4 * size_t{Dib::most_colors} +
                              bytes_claimed(header, header.height / 2) +
                              bytes_claimed(mask, header.height / 2),
          "a picture is shorter than its header says");
  return true;
}

bool check_bitmap(std::string_view bytes, uint16_t usage) {
  constexpr uint32_t largest_quick_bitmap = 1 << 18;
  const auto shape = Dib::describe(Dib::source_in(bytes), usage, false);
  if (!shape) return false;
  const DibHeader& header = shape->info().header;
  const uint64_t plain_size = bytes_claimed(header, std::abs(header.height));
  require(header.colors_used <= Dib::most_colors, "a bitmap has too many colours");
  require(shape->is_compressed() || header.image_size == plain_size, "a bitmap's size is wrong");
  if (std::max<uint64_t>(header.image_size, plain_size) > largest_quick_bitmap) return true;
  Dib dib = Dib::unpack(bytes, usage).value();
  require(dib.bits().size() == header.image_size, "a bitmap is shorter than its header says");
  require(Dib::unpack(dib.packed(), usage).value().bits() == dib.bits(),
          "packing changes the bits");
  dib.refill([&](Dib::Info& /*info*/, char* bits) { std::fill_n(bits, plain_size, '\1'); });
  require(dib.guest_colors().size() <= sizeof(Dib::Info::colors), "too many colours come back");
  return true;
}

bool check_metafile(std::string_view bytes) {
  size_t size = sizeof(formats::MetafileHeader);
  for (const std::string_view record : formats::records_of(bytes)) {
    require(record.size() == 2 * size_t{abi::from_bytes<formats::RecordHead>(record).words} &&
                (size += record.size()) <= bytes.size(),
            "a record is not whole");
  }
  return formats::is_metafile(bytes);
}

bool run_resource(Sandbox& /*sandbox*/, std::string_view input) {
  if (input.empty()) return false;
  const std::string_view bytes = input.substr(1);
  switch (wrapped(static_cast<Format>(input[0]))) {
    case Format::dialog: return formats::read_dialog(bytes).has_value();
    case Format::menu: {
      const size_t count = count_entries(formats::read_menu(bytes), 1);
      require(count <= std::min(bytes.size(), formats::most_menu_entries), "a menu is too long");
      return count != 0;
    }
    case Format::accelerators: return !formats::read_accelerators(bytes).empty();
    case Format::icon_group:
      return formats::best_of_group(bytes, true) + formats::best_of_group(bytes, false) != 0;
    case Format::icon: return check_picture(bytes, true);
    case Format::cursor: return check_picture(bytes, false);
    case Format::bitmap: return check_bitmap(bytes, 0) && check_bitmap(bytes, Dib::palette_usage);
    default: return check_metafile(bytes);
  }
}

Seeds resource_seeds() {
  Seeds seeds;
  for (uint8_t format = 0; Format{format} != Format::count; ++format) {
    for (const std::string& sample : samples_of(Format{format})) {
      seeds.push_back(static_cast<char>(format) + sample);
    }
  }
  return seeds;
}

}  // namespace

Target resources_target() {
  return {"resources", Shape::image, 0x800, resource_seeds, run_resource};
}

}  // namespace dosx::fuzz
