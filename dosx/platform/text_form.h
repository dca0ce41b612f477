#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace dosx::platform {

inline constexpr std::string_view utf8_mark = "\uFEFF";

// How an editor has saved a text file.
struct TextForm {
  enum class Encoding : uint8_t { unknown, utf8, utf16_little, utf16_big };

  // UTF-8 is known by its byte-order mark alone. UTF-16 also shows in the zero half of its first
  // character.
  static TextForm of(std::string_view file);

  bool is_unicode() const { return encoding != Encoding::unknown; }
  bool is_utf16() const { return encoding >= Encoding::utf16_little; }

  // The text without its mark: in UTF-8, or in an unknown encoding as it is.
  std::string decode(std::string_view file) const;
  // The reverse, which gives back every file byte for byte.
  std::string encode(std::string_view text) const;

  Encoding encoding = Encoding::unknown;
  bool has_mark = false;
  std::string odd_byte;  // At the end of UTF-16, such as the Ctrl-Z that COPY appends.
};

}  // namespace dosx::platform
