#include "dosx/platform/text_form.h"

#include "dosx/platform/unicode.h"

namespace dosx::platform {

TextForm TextForm::of(std::string_view file) {
  using enum Encoding;
  if (file.starts_with(utf8_mark)) return {utf8, true};
  if (file.size() < 2) return {};
  const std::string odd(file.substr(file.size() & ~size_t{1}));
  if (file.starts_with("\xFF\xFE")) return {utf16_little, true, odd};
  if (file.starts_with("\xFE\xFF")) return {utf16_big, true, odd};
  if ((file[0] == 0) == (file[1] == 0)) return {};
  return {file[1] == 0 ? utf16_little : utf16_big, false, odd};
}

std::string TextForm::decode(std::string_view file) const {
  if (!is_utf16()) return std::string(file.substr(has_mark ? utf8_mark.size() : 0));
  const size_t low = encoding == Encoding::utf16_little ? 0 : 1;
  std::u16string units;
  for (size_t i = has_mark ? 2 : 0; i + 1 < file.size(); i += 2) {
    units += static_cast<char16_t>(static_cast<uint8_t>(file[i + 1 - low]) << 8 |
                                   static_cast<uint8_t>(file[i + low]));
  }
  return utf16_to_utf8(units);
}

std::string TextForm::encode(std::string_view text) const {
  std::string marked = std::string(has_mark ? utf8_mark : "").append(text);
  if (!is_utf16()) return marked;
  const int first_shift = encoding == Encoding::utf16_little ? 0 : 8;
  std::string file;
  for (const char16_t unit : utf8_to_utf16(marked)) {
    file += static_cast<char>(unit >> first_shift);
    file += static_cast<char>(unit >> (8 - first_shift));
  }
  return file + odd_byte;
}

}  // namespace dosx::platform
