#include "dosx/formats/menu.h"

#include "dosx/formats/reader.h"

namespace dosx::formats {
namespace {

// `room` is how many more entries the whole menu may have.
std::vector<MenuEntry> take_entries(Reader& reader, int depth, size_t& room) {
  std::vector<MenuEntry> entries;
  for (bool is_last = false; !is_last && room != 0 && !reader.rest().empty();) {
    MenuEntry entry{.flags = reader.take()};
    const bool is_popup = (entry.flags & MenuEntry::popup) != 0;
    is_last = (entry.flags & MenuEntry::last) != 0;
    if (!is_popup) entry.id = reader.take();
    entry.text = reader.take_text();
    --room;
    if (is_popup && depth == deepest_menu) room = 0;
    if (is_popup) entry.entries = take_entries(reader, depth + 1, room);
    entries.push_back(std::move(entry));
  }
  return entries;
}

}  // namespace

std::vector<MenuEntry> read_menu(std::string_view bytes) {
  Reader reader(bytes);
  reader.take();  // The version.
  reader.take_bytes(reader.take());
  size_t room = most_menu_entries;
  return take_entries(reader, 1, room);
}

std::vector<Accelerator> read_accelerators(std::string_view bytes) {
  constexpr uint8_t last = 0x80;
  std::vector<Accelerator> table;
  Reader reader(bytes);
  for (uint8_t flags = 0; (flags & last) == 0 && table.size() < most_menu_entries;) {
    flags = reader.take<uint8_t>();
    const Accelerator entry{static_cast<uint8_t>(flags & ~last), reader.take(), reader.take()};
    if (reader.is_cut_short()) break;
    table.push_back(entry);
  }
  return table;
}

}  // namespace dosx::formats
