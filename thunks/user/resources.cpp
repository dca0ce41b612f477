#include "thunks/user/resources.h"

#include <charconv>

#include "krnl16/resources.h"
#include "thunks/common/forward.h"
#include "thunks/gdi/dib.h"
#include "thunks/user/exports.h"
#include "thunks/user/resource_reader.h"

namespace dosx::thunks::user {
namespace {

using krnl16::Handle;
using krnl16::resource_name;

constexpr int deepest_menu = 16;
constexpr int widest_picture = 256;

#pragma pack(push, 1)

struct GroupEntry {
  uint8_t width, height, colors, reserved;  // Of an icon.
  uint16_t planes, bits_per_pixel;
  uint32_t size;
  uint16_t id;
};
static_assert(sizeof(GroupEntry) == 14);

struct Accelerator16 {
  static constexpr uint8_t last = 0x80;

  uint8_t flags;
  uint16_t key, command;
};
static_assert(sizeof(Accelerator16) == 5);

#pragma pack(pop)

// Null, which names nothing, unless it is a number.
const char* numbered_name(std::string_view name) {
  uint16_t number = 0;
  if (name.starts_with('#')) std::from_chars(name.data() + 1, name.data() + name.size(), number);
  return MAKEINTRESOURCEA(number);
}

void append_items(HMENU menu, ResourceReader& reader, int depth) {
  constexpr uint16_t item_flags =
      MF_GRAYED | MF_DISABLED | MF_CHECKED | MF_POPUP | MF_MENUBARBREAK | MF_MENUBREAK | MF_HELP;
  for (uint16_t flags = 0;
       (flags & MF_END) == 0 && !reader.is_cut_short() && depth < deepest_menu;) {
    flags = reader.take<uint16_t>();
    const bool is_popup = (flags & MF_POPUP) != 0;
    UINT_PTR id = is_popup ? 0 : reader.take<uint16_t>();
    std::string text = reader.take_text();
    UINT kind = !is_popup && id == 0 && text.empty() ? MF_SEPARATOR : MF_STRING;
    if (text.starts_with('\b')) {
      text.erase(0, 1);
      kind |= MF_HELP;
    }
    if (is_popup) {
      HMENU popup = CreatePopupMenu();
      append_items(popup, reader, depth + 1);
      id = reinterpret_cast<UINT_PTR>(popup);
    }
    AppendMenuA(menu, (flags & item_flags) | kind, id, text.c_str());
  }
}

HICON make_picture(std::string_view resource, bool is_icon) {
  constexpr DWORD format_version = 0x30000;
  const size_t hot_spot = is_icon ? 0 : sizeof(Point16);
  const auto header =
      from_bytes<BITMAPINFOHEADER>(resource.substr(std::min(hot_spot, resource.size())));
  if (header.biSize != sizeof(header) || header.biWidth <= 0 || header.biWidth > widest_picture ||
      header.biHeight <= 0 || header.biHeight > 2 * widest_picture || header.biBitCount > 32 ||
      header.biCompression != BI_RGB || header.biClrUsed > 256) {
    return nullptr;
  }
  // Room for whatever such a header can claim.
  std::string bytes(resource);
  bytes.resize(bytes.size() +
               static_cast<size_t>((header.biWidth + 1) * header.biHeight + 256) * sizeof(RGBQUAD));
  return CreateIconFromResourceEx(reinterpret_cast<BYTE*>(bytes.data()),
                                  static_cast<DWORD>(bytes.size()), is_icon ? TRUE : FALSE,
                                  format_version, 0, 0, 0);
}

HBITMAP load_bitmap(Kernel& kernel, Handle instance, Text name) {
  if (instance == Handle::none) return LoadBitmapA(nullptr, numbered_name(resource_name(name)));
  const auto dib = gdi::Dib::unpack(
      resource_bytes(kernel, instance, Resource::bitmap, resource_name(name)), DIB_RGB_COLORS);
  if (!dib) return nullptr;
  HDC screen = GetDC(nullptr);
  // This makes a bitmap of black and white monochrome, as masks need to be.
  const BITMAPINFOHEADER& header = dib->info()->bmiHeader;
  const auto color = [&](size_t index) {
    return std::bit_cast<uint32_t>(*(dib->info()->bmiColors + index)) & 0xFFFFFFU;
  };
  const bool is_monochrome = header.biBitCount == 1 && (color(0) ^ color(1)) == 0xFFFFFFU &&
                             (color(0) == 0 || color(1) == 0);
  const int height = std::abs(header.biHeight);
  HBITMAP bitmap = is_monochrome ? CreateBitmap(header.biWidth, height, 1, 1, nullptr)
                                 : CreateCompatibleBitmap(screen, header.biWidth, height);
  SetDIBits(screen, bitmap, 0, dib->lines(UINT32_MAX), dib->bits(), dib->info(), DIB_RGB_COLORS);
  ReleaseDC(nullptr, screen);
  return bitmap;
}

class AcceleratorTables {
 public:
  explicit AcceleratorTables(Kernel& kernel) : kernel_(kernel) {}

  HACCEL load(Handle instance, const Text& name) {
    const std::string_view bytes =
        resource_bytes(kernel_, instance, Resource::accelerators, resource_name(name));
    HACCEL& table = made_[std::string(bytes)];
    if (table != nullptr || bytes.empty()) return table;
    std::vector<ACCEL> entries;
    ResourceReader reader(bytes);
    for (Accelerator16 each{}; (each.flags & Accelerator16::last) == 0 && !reader.is_cut_short();) {
      each = reader.take<Accelerator16>();
      entries.push_back(
          {static_cast<BYTE>(each.flags & ~Accelerator16::last), each.key, each.command});
    }
    return table = CreateAcceleratorTableA(entries.data(), static_cast<int>(entries.size()));
  }

 private:
  Kernel& kernel_;
  std::map<std::string, HACCEL> made_;
};

std::vector<BYTE> read_plane(const Bytes& bits, int width, int height, int depth) {
  const int size = (width * depth + 15) / 16 * 2 * height;
  return read_array<BYTE>(bits, static_cast<size_t>(size));
}

HICON create_icon(Handle /*instance*/, uint8_t width, uint8_t height, uint8_t planes, uint8_t depth,
                  Bytes mask, Bytes image) {
  if (planes != 1 || width == 0 || height == 0 || !std::has_single_bit(depth)) return nullptr;
  return CreateIcon(nullptr, width, height, 1, depth, read_plane(mask, width, height, 1).data(),
                    read_plane(image, width, height, depth).data());
}

HICON create_cursor(Handle /*instance*/, int16_t x, int16_t y, uint8_t width, uint8_t height,
                    Bytes mask, Bytes image) {
  if (width == 0 || height == 0) return nullptr;
  return CreateCursor(nullptr, x, y, width, height, read_plane(mask, width, height, 1).data(),
                      read_plane(image, width, height, 1).data());
}

}  // namespace

std::string_view resource_bytes(Kernel& kernel, Handle instance, Resource type,
                                std::string_view name) {
  const krnl16::ModulePtr module = kernel.modules.find(instance);
  const auto* found = module ? krnl16::find_resource(*module, type_name(type), name) : nullptr;
  return found != nullptr ? module->file.data_of(*found) : "";
}

std::string rest_of_segment(Kernel& kernel, const Bytes& start) {
  start.check(1, cpu::Access::read);
  const uint32_t limit =
      kernel.selectors.get(start.address().selector).value_or(cpu::Descriptor{}).limit();
  const uint32_t offset = start.address().offset;
  return start.read(std::clamp(limit, offset, abi::segment_span - 1) - offset + 1);
}

HMENU make_menu(std::string_view bytes) {
  if (bytes.empty()) return nullptr;
  ResourceReader reader(bytes);
  reader.take<uint16_t>();  // The version.
  reader.take_bytes(reader.take<uint16_t>());
  HMENU menu = CreateMenu();
  append_items(menu, reader, 0);
  return menu;
}

HMENU load_menu(Kernel& kernel, Handle instance, std::string_view name) {
  return make_menu(resource_bytes(kernel, instance, Resource::menu, name));
}

HICON Pictures::load(Handle instance, std::string_view name, bool is_icon) {
  if (instance == Handle::none)
    return (is_icon ? LoadIconA : LoadCursorA)(nullptr, numbered_name(name));
  const krnl16::ModulePtr module = kernel_.modules.find(instance);
  const Resource type = is_icon ? Resource::icon_group : Resource::cursor_group;
  return module ? pick(module->file, resource_bytes(kernel_, instance, type, name), is_icon)
                : nullptr;
}

HICON Pictures::pick(const krnl16::NeFile& file, std::string_view group_bytes, bool is_icon) {
  ResourceReader group(group_bytes);
  const uint16_t count = group.take<std::array<uint16_t, 3>>().back();
  GroupEntry best{};
  const auto merit = [&](const GroupEntry& each) {
    return std::tuple(each.id != 0, is_icon && each.width == 32 && each.height == 32,
                      is_icon ? each.size : 0);
  };
  for (uint16_t i = 0; i < count; ++i) {
    if (const auto each = group.take<GroupEntry>(); merit(each) > merit(best)) best = each;
  }
  const std::string type = type_name(is_icon ? Resource::icon : Resource::cursor);
  const auto found = std::ranges::find_if(file.resources, [&](const auto& each) {
    return each.type == type && each.name == '#' + std::to_string(best.id);
  });
  if (found == file.resources.end()) return nullptr;
  const std::string_view bytes = file.data_of(*found);
  HICON& picture = made_[std::string(bytes)];
  if (picture == nullptr) picture = make_picture(bytes, is_icon);
  return picture;
}

bool Pictures::destroy(HICON picture) {
  return std::ranges::any_of(made_, [&](const auto& each) { return each.second == picture; }) ||
         DestroyIcon(picture) != 0;
}

Exports resource_exports() {
  const auto copy = [](Handle, HICON picture) { return CopyIcon(picture); };
  const auto destroy = [](Pictures& pictures, HICON picture) { return pictures.destroy(picture); };
  return {
      far_pascal(150, "LoadMenu",
                 [](Kernel& k, Handle instance, Text name) {
                   return load_menu(k, instance, resource_name(name));
                 }),
      far_pascal(173, "LoadCursor",
                 [](Pictures& pictures, Handle instance, Text name) {
                   return pictures.load(instance, resource_name(name), false);
                 }),
      far_pascal(174, "LoadIcon",
                 [](Pictures& pictures, Handle instance, Text name) {
                   return pictures.load(instance, resource_name(name), true);
                 }),
      far_pascal(175, "LoadBitmap", load_bitmap),
      far_pascal(177, "LoadAccelerators",
                 [](AcceleratorTables& tables, Handle instance, Text name) {
                   return tables.load(instance, name);
                 }),
      far_pascal(220, "LoadMenuIndirect",
                 [](Kernel& k, Bytes bytes) { return make_menu(rest_of_segment(k, bytes)); }),
      far_pascal(368, "CopyIcon", copy),
      far_pascal(369, "CopyCursor", copy),
      far_pascal(406, "CreateCursor", create_cursor),
      far_pascal(407, "CreateIcon", create_icon),
      far_pascal(457, "DestroyIcon", destroy),
      far_pascal(458, "DestroyCursor", destroy),
  };
}

}  // namespace dosx::thunks::user
