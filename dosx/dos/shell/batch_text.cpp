#include "dosx/dos/shell/batch_text.h"

#include <fmt/core.h>

#include "dosx/dos/line_editor.h"
#include "dosx/dos/names.h"
#include "dosx/dos/shell/syntax.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/text_form.h"
#include "dosx/platform/unicode.h"

namespace dosx::dos::shell {
namespace {

// Whether the line is there only to be read by a person.
bool is_prose(std::string_view line) {
  std::string_view rest = skip(line, " \t@");
  if (rest.starts_with("::")) return true;
  const std::string command = upper_case(take_word(rest));
  return (command == "REM" && !skip(rest).starts_with('>')) ||
         (command == "ECHO" && rest.find_first_of("<>|") == std::string_view::npos);
}

// Files that have been joined have a mark at the start of each.
std::string without_marks(std::string_view text) {
  std::string result;
  for (size_t mark = 0; (mark = text.find(platform::utf8_mark)) != std::string_view::npos;) {
    const bool starts_line = mark == 0 || text[mark - 1] == '\n' || text[mark - 1] == '\r';
    result += text.substr(0, starts_line ? mark : mark + platform::utf8_mark.size());
    text.remove_prefix(mark + platform::utf8_mark.size());
  }
  return result.append(text);
}

}  // namespace

std::string label_in(std::string_view line) {
  line = skip(line, blanks);
  if (!line.starts_with(':')) return "";
  line.remove_prefix(1);
  return upper_case(take_word(line));
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

platform::Result<std::string, UnreadableLine> batch_text(std::string_view file) {
  const auto form = platform::TextForm::of(file);
  std::string decoded = without_marks(form.decode(file));
  decoded.resize(std::min(decoded.size(), decoded.find(ascii::end_of_file)));
  if (!form.is_unicode()) return decoded;
  std::string text;
  size_t number = 1;
  for (std::string_view rest = decoded; !rest.empty(); text += '\n', ++number) {
    const std::string_view whole = rest;
    const std::string_view line = take_line(rest);
    if (whole.substr(line.size()).starts_with("\r\n")) rest.remove_prefix(1);
    const bool may_lose_characters = is_prose(line);
    for (const char16_t character : platform::utf8_to_utf16(line)) {
      const auto byte = platform::unicode_to_cp437(character);
      if (!byte && !may_lose_characters) {
        return UnreadableLine{
            number, fmt::format("code page 437 has no character U+{:04X}", uint32_t{character})};
      }
      text += static_cast<char>(byte.value_or('?'));
    }
  }
  return text;
}

}  // namespace dosx::dos::shell
