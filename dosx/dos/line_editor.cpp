#include "dosx/dos/line_editor.h"

#include <utility>

namespace dosx::dos {

std::string LineEditor::take(char character) {
  if (std::exchange(after_zero_, false)) return take_function_key(static_cast<uint8_t>(character));
  switch (character) {
    case '\0': after_zero_ = true; return "";
    case '\r': done_ = true; return "\r";
    case '\n': return "";
    case '\b':
    case ascii::rub_out: return erase(1);
    case ascii::escape: return erase(line_.size());
    default: return append(character);
  }
}

std::string LineEditor::take_function_key(uint8_t scan_code) {
  enum Key : uint8_t { f1 = 0x3B, f3 = 0x3D, f6 = 0x40, up = 0x48, left = 0x4B, right = 0x4D };
  if (scan_code == left) return erase(1);
  if (scan_code == f6) return append(ascii::end_of_file);
  const bool copies_rest = scan_code == f3 || scan_code == up;
  if (!copies_rest && scan_code != f1 && scan_code != right) return "";
  std::string echo;
  const size_t start = std::min(line_.size(), previous_.size());
  for (const char character : previous_.substr(start, copies_rest ? room_ : 1)) {
    echo += append(character);
  }
  return echo;
}

std::string LineEditor::append(char character) {
  constexpr size_t tab_width = 8;
  if (line_.size() >= room_) return "\a";
  const bool is_control = static_cast<uint8_t>(character) < ' ';
  std::string echo = character == '\t' ? std::string(tab_width - column_ % tab_width, ' ')
                     : is_control      ? std::string{'^', static_cast<char>(character + '@')}
                                       : std::string{character};
  line_ += character;
  widths_ += static_cast<char>(echo.size());
  column_ += echo.size();
  return echo;
}

std::string LineEditor::erase(size_t count) {
  std::string echo;
  for (; count > 0 && !line_.empty(); --count) {
    for (char cell = 0; cell < widths_.back(); ++cell, --column_) echo += "\b \b";
    line_.pop_back();
    widths_.pop_back();
  }
  return echo;
}

}  // namespace dosx::dos
