#include "thunks/user/names.h"

namespace dosx::thunks::user {

uint16_t put_name(const Bytes& out, uint16_t room, const std::function<int(char*, int)>& get) {
  std::string text(room + size_t{1}, '\0');
  get(text.data(), room);
  return out.put_text(text.c_str(), room);
}

std::string class_name(const Text& name) {
  if (!name.is_null()) return name.text();
  const uint16_t atom = name.address().offset;
  if (atom < MAXINTATOM) return '#' + std::to_string(atom);
  // Classes and clipboard formats share one table on Windows. Wine has them in the global one.
  std::array<char, 256> text{};
  if (GetClipboardFormatNameA(atom, text.data(), static_cast<int>(text.size())) == 0) {
    GlobalGetAtomNameA(atom, text.data(), static_cast<int>(text.size()));
  }
  return text.data();
}

std::string class_of(HWND window) {
  // Windows 11 has written past a buffer that was too short for the name.
  std::array<char, 257> name{};
  GetClassNameA(window, name.data(), static_cast<int>(name.size()));
  return name.data();
}

}  // namespace dosx::thunks::user
