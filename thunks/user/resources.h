#pragma once

#include "thunks/common/handles.h"

// Names here are spelled as in NeFile::Resource.
namespace dosx::thunks::user {

enum class Resource : uint8_t {
  cursor = 1,
  bitmap,
  icon,
  menu,
  dialog,
  accelerators = 9,
  cursor_group = 12,
  icon_group = 14,
};

inline std::string type_name(Resource type) { return '#' + std::to_string(static_cast<int>(type)); }

// Empty if there is none.
std::string_view resource_bytes(Kernel& kernel, krnl16::Handle instance, Resource type,
                                std::string_view name);
// From a pointer to the end of its segment.
std::string rest_of_segment(Kernel& kernel, const Bytes& start);

HMENU make_menu(std::string_view bytes);
HMENU load_menu(Kernel& kernel, krnl16::Handle instance, std::string_view name);

// Icons and cursors. Programs load them again and again and never free them, so equal ones are one.
class Pictures {
 public:
  explicit Pictures(Kernel& kernel) : kernel_(kernel) {}

  // With no instance, one of the system's.
  HICON load(krnl16::Handle instance, std::string_view name, bool is_icon);
  // The best member of a group.
  HICON pick(const krnl16::NeFile& file, std::string_view group_bytes, bool is_icon);
  bool destroy(HICON picture);

 private:
  Kernel& kernel_;
  std::map<std::string, HICON, std::less<>> made_;
};

}  // namespace dosx::thunks::user
