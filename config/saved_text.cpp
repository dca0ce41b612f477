#include "config/saved_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <optional>

#include "config/text.h"
#include "config/value.h"
#include "dosx/platform/text_form.h"
#include "dosx/platform/unicode.h"

namespace dosx::config {
namespace {

using namespace std::string_view_literals;

constexpr char dos_end_of_file = '\x1A';
// Web pages and word processors put these where a space was meant.
constexpr std::array pasted_spaces{"\u00A0"sv, "\u202F"sv, "\u200B"sv, "\u3000"sv,
                                   platform::utf8_mark};
constexpr std::array other_quotes{"'"sv,      "\u2018"sv, "\u2019"sv,
                                  "\u201C"sv, "\u201D"sv, "\u201E"sv};

std::string decoded(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0"sv)) {
    throw Mistake{0, "this is neither UTF-8 nor UTF-16 text; save it as UTF-8"};
  }
  const auto form = platform::TextForm::of(bytes);
  if (!form.odd_byte.empty()) throw Mistake{0, "this UTF-16 text is cut short; save it again"};
  return form.decode(bytes);
}

std::string with_line_feeds(std::string_view text) {
  if (text.ends_with(dos_end_of_file)) text.remove_suffix(1);
  std::string result;
  for (size_t i = 0; i < text.size(); ++i) {
    if (!text.substr(i).starts_with("\r\n")) result += text[i] == '\r' ? '\n' : text[i];
  }
  return result;
}

// Goes over the text once, and overwrites with spaces what strict JSON does not allow.
class Scanner {
 public:
  explicit Scanner(std::string text) : json_{std::move(text)} {}

  PlainJson scan() && {
    while (!rest().empty()) {
      if (!skip_space_or_comment()) take_token();
    }
    return std::move(json_);
  }

 private:
  std::string_view rest() const { return std::string_view(json_.text).substr(position_); }
  [[noreturn]] void fail(std::string message) const { throw Mistake{line_, std::move(message)}; }

  size_t length_of_any(std::span<const std::string_view> marks) const {
    for (const std::string_view mark : marks) {
      if (rest().starts_with(mark)) return mark.size();
    }
    return 0;
  }

  bool skip_space_or_comment() {
    size_t length = trimmed(rest().substr(0, 1)).empty() ? 1 : length_of_any(pasted_spaces);
    if (rest().starts_with("//")) {
      length = std::min(rest().find('\n'), rest().size());
    } else if (rest().starts_with("/*")) {
      const size_t end = rest().find("*/", 2);
      if (end == std::string_view::npos) fail("this comment never ends; close it with */");
      length = end + 2;
    }
    for (char& c : std::span(json_.text).subspan(position_, length)) {
      if (c == '\n') {
        ++line_;
      } else {
        c = ' ';
      }
    }
    position_ += length;
    return length > 0;
  }

  void take_token() {
    const char token = rest().front();
    if (token == '#' || token == ';') fail("use // for a comment, and a comma between entries");
    if (token == '\0') fail("this is not text: it holds a zero byte");
    if (length_of_any(other_quotes) > 0) fail("use straight double quotes (\") around text");
    if (token == ':') json_.key_lines.push_back(string_line_);
    if (comma_ && (token == '}' || token == ']')) json_.text[*comma_] = ' ';
    comma_.reset();
    if (token == ',' && previous_ != '{' && previous_ != '[') comma_ = position_;
    previous_ = token;
    if (token == '"') {
      take_string();
    } else {
      ++position_;
    }
  }

  void take_string() {
    string_line_ = line_;
    const std::string_view text = rest();
    size_t end = 1;
    for (; end < text.size() && text[end] != '"' && text[end] != '\n'; ++end) {
      if (text[end] != '\\') continue;
      if (!is_meant_as_escape(text, end)) fail_at_backslash(text);
      ++end;
    }
    const bool closed = text.substr(end).starts_with('"');
    // In "C:\" the backslash swallows the quote, and the text runs on into what follows.
    const std::string_view after = closed ? trimmed(text.substr(end + 1, 1)) : "";
    const bool ends_well = closed && after.find_first_not_of(",:}]/") == std::string_view::npos;
    if (!ends_well && text.substr(0, end).find("\\\"") != std::string_view::npos) {
      fail_at_backslash(text);
    }
    if (!closed) fail("this text has no closing quote; add one");
    require_utf8(text.substr(1, end - 1));
    position_ += end + 1;
  }

  void require_utf8(std::string_view text) const {
    if (platform::find_invalid_utf8(text)) {
      fail(fmt::format("{} is in an unknown code page; save the file as UTF-8", in_quotes(text)));
    }
  }

  // JSON's \b, \f, \n, \r and \t are of no use in a setting, and begin C:\bin, C:\new and C:\temp.
  static bool is_meant_as_escape(std::string_view text, size_t backslash) {
    const std::string_view escape = text.substr(backslash + 1, 5);
    if (escape.find_first_of("\\\"/") == 0) return true;
    const bool is_code = escape.size() == 5 && escape[0] == 'u' &&
                         escape.find_first_not_of("0123456789abcdefABCDEF", 1) == std::string::npos;
    const bool follows_drive = backslash == 3 && text[2] == ':';
    return is_code && (!follows_drive || escape.starts_with("u00"));
  }

  [[noreturn]] void fail_at_backslash(std::string_view text) const {
    const std::string_view path = text.substr(1, text.find_first_of("\"\n", 1) - 1);
    require_utf8(path);  // In Shift JIS, half of a character can look like a backslash.
    std::string doubled;
    for (size_t i = 0; i < path.size(); ++i) {
      doubled.append(path[i] == '\\' ? 2 : 1, path[i]);
      if (i > 0 && path.substr(i).starts_with("\\\\")) ++i;
    }
    fail(fmt::format("{} has a single backslash, which JSON reads as an escape; double it: {}",
                     in_quotes(path), in_quotes(doubled)));
  }

  PlainJson json_;
  size_t position_ = 0;
  size_t line_ = 1;
  size_t string_line_ = 1;
  char previous_ = 0;
  std::optional<size_t> comma_;  // The last token, if it was a comma after a value.
};

}  // namespace

std::string read_saved_file(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  constexpr size_t largest_file = 1 << 20;
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) throw Mistake{0, "this is a folder; name a file"};
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw Mistake{0, fs::exists(path, ignored) ? "cannot open the file; check its permissions"
                                               : "no such file"};
  }
  std::string bytes;
  for (char c = 0; file.get(c); bytes += c) {
    if (bytes.size() == largest_file)
      throw Mistake{0, "over 1MiB, so not a file of settings or commands"};
  }
  if (file.bad()) throw Mistake{0, "cannot read the file"};
  return bytes;
}

std::string to_plain_text(std::string_view saved_bytes) {
  return with_line_feeds(decoded(saved_bytes));
}

PlainJson to_plain_json(std::string_view saved_bytes) {
  return Scanner(to_plain_text(saved_bytes)).scan();
}

size_t line_at(std::string_view text, size_t offset) {
  return 1 + static_cast<size_t>(std::ranges::count(text.substr(0, offset), '\n'));
}

}  // namespace dosx::config
