#include "thunks/user/resources.h"

#include <charconv>

#include "dosx/formats/icon.h"
#include "dosx/formats/menu.h"
#include "krnl16/resources.h"
#include "thunks/common/forward.h"
#include "thunks/common/guest_memory.h"
#include "thunks/gdi/dib.h"
#include "thunks/user/exports.h"

namespace dosx::thunks::user {
namespace {

using krnl16::Handle;
using krnl16::resource_name;

// Null, which names nothing, unless it is a number.
const char* numbered_name(std::string_view name) {
  uint16_t number = 0;
  if (name.starts_with('#')) std::from_chars(name.data() + 1, name.data() + name.size(), number);
  return MAKEINTRESOURCEA(number);
}

HMENU with_entries(HMENU menu, const std::vector<formats::MenuEntry>& entries) {
  constexpr uint16_t item_flags =
      MF_GRAYED | MF_DISABLED | MF_CHECKED | MF_POPUP | MF_MENUBARBREAK | MF_MENUBREAK | MF_HELP;
  for (const formats::MenuEntry& entry : entries) {
    UINT flags = entry.flags & item_flags;
    UINT_PTR id = entry.id;
    if ((flags & MF_POPUP) != 0) {
      id = reinterpret_cast<UINT_PTR>(with_entries(CreatePopupMenu(), entry.entries));
    } else if (id == 0 && entry.text.empty()) {
      flags |= MF_SEPARATOR;
    }
    const bool is_at_right = entry.text.starts_with('\b');
    if (is_at_right) flags |= MF_HELP;
    AppendMenuA(menu, flags, id, entry.text.c_str() + (is_at_right ? 1 : 0));
  }
  return menu;
}

HICON make_picture(std::string_view resource, bool is_icon) {
  constexpr DWORD format_version = 0x30000;
  std::optional<std::string> bytes = formats::padded_picture(resource, is_icon);
  if (!bytes) return nullptr;
  return CreateIconFromResourceEx(reinterpret_cast<BYTE*>(bytes->data()),
                                  static_cast<DWORD>(bytes->size()), is_icon ? TRUE : FALSE,
                                  format_version, 0, 0, 0);
}

HBITMAP load_bitmap(Kernel& kernel, Handle instance, Text name) {
  if (instance == Handle::none) return LoadBitmapA(nullptr, numbered_name(resource_name(name)));
  const auto dib = gdi::Dib::unpack(
      resource_bytes(kernel, instance, Resource::bitmap, resource_name(name)), DIB_RGB_COLORS);
  if (!dib) return nullptr;
  HDC screen = GetDC(nullptr);
  // This makes a bitmap of black and white monochrome, as masks need to be.
  const BITMAPINFOHEADER& header = gdi::info_of(*dib)->bmiHeader;
  const auto color = [&](size_t index) { return dib->info().colors[index] & 0xFFFFFFU; };
  const bool is_monochrome = header.biBitCount == 1 && (color(0) ^ color(1)) == 0xFFFFFFU &&
                             (color(0) == 0 || color(1) == 0);
  const int height = std::abs(header.biHeight);
  HBITMAP bitmap = is_monochrome ? CreateBitmap(header.biWidth, height, 1, 1, nullptr)
                                 : CreateCompatibleBitmap(screen, header.biWidth, height);
  SetDIBits(screen, bitmap, 0, dib->lines(), dib->bits().data(), gdi::info_of(*dib),
            DIB_RGB_COLORS);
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
    for (const formats::Accelerator& each : formats::read_accelerators(bytes)) {
      entries.push_back({each.flags, each.key, each.command});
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
  const auto* found = module ? krnl16::find_resource(module->file, type_name(type), name) : nullptr;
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
  return bytes.empty() ? nullptr : with_entries(CreateMenu(), formats::read_menu(bytes));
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
  const auto* found =
      krnl16::find_resource(file, type_name(is_icon ? Resource::icon : Resource::cursor),
                            '#' + std::to_string(formats::best_of_group(group_bytes, is_icon)));
  if (found == nullptr) return nullptr;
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
