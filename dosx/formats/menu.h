#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace dosx::formats {

struct MenuEntry {
  static constexpr uint16_t popup = 0x10;
  static constexpr uint16_t last = 0x80;

  uint16_t flags = 0;
  uint16_t id = 0;
  std::string text;
  std::vector<MenuEntry> entries;  // Of a popup.
};

inline constexpr int deepest_menu = 16;
// Win32 takes ever longer to add one, and a template with no end would be all separators.
inline constexpr size_t most_menu_entries = 2000;

// The bar of a menu template. A damaged one gives the entries before the damage.
std::vector<MenuEntry> read_menu(std::string_view bytes);

struct Accelerator {
  uint8_t flags = 0;
  uint16_t key = 0, command = 0;
};

std::vector<Accelerator> read_accelerators(std::string_view bytes);

}  // namespace dosx::formats
