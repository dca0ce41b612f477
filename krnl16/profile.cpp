#include "krnl16/profile.h"

#include "dosx/platform/ansi.h"
#include "dosx/platform/unicode.h"
#include "krnl16/ansi.h"

namespace dosx::krnl16 {
namespace {

constexpr std::string_view blanks = " \t\r\n";

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

// With its end, which is CR LF, LF or CR.
std::string_view first_line(std::string_view text) {
  const size_t end = std::min(text.find_first_of("\r\n"), text.size());
  return text.substr(0, end + (text.substr(end).starts_with("\r\n") ? 2 : 1));
}

std::string_view end_of(std::string_view line) {
  return line.substr(line.find_last_not_of("\r\n") + 1);
}

std::optional<std::string_view> heading_in(std::string_view line) {
  line = trimmed(line);
  if (!line.starts_with('[')) return std::nullopt;
  return line.substr(1, line.find(']') - 1);
}

std::optional<std::string_view> key_in(std::string_view line) {
  line = trimmed(line);
  const size_t equals = line.find('=');
  if (line.starts_with(';') || equals == std::string_view::npos) return std::nullopt;
  return trimmed(line.substr(0, equals));
}

}  // namespace

Profile::Profile(std::string_view file) : form_(platform::TextForm::of(file)) {
  const std::string whole = form_.decode(file);
  std::string_view text = std::string_view(whole).substr(0, whole.find('\x1A'));
  trailer_ = whole.substr(text.size());
  for (; !text.empty(); text.remove_prefix(lines_.back().size())) {
    lines_.emplace_back(first_line(text));
  }
  if (!lines_.empty() && !end_of(lines_[0]).empty()) line_end_ = end_of(lines_[0]);
  // CR CR LF comes of converting a file twice, and is no style to follow.
  if (line_end_ == "\r" && whole.find('\n') != std::string::npos) line_end_ = "\r\n";
}

std::string Profile::text() const {
  std::string whole;
  for (const std::string& line : lines_) whole += line;
  return form_.encode(whole + trailer_);
}

// A program that knows nothing of the mark may have added lines in its own code page.
std::string Profile::from_file(std::string_view text) const {
  const bool is_utf8 =
      form_.is_utf16() || (form_.is_unicode() && !platform::find_invalid_utf8(text));
  return is_utf8 ? platform::AnsiCodePage::of_host().from_utf8(text) : std::string(text);
}

std::string Profile::for_file(std::string_view text) const {
  return form_.is_unicode() ? platform::AnsiCodePage::of_host().to_utf8(text) : std::string(text);
}

bool Profile::is_same_name(std::string_view in_file, std::string_view wanted) const {
  return ansi_upper(from_file(trimmed(in_file))) == ansi_upper(trimmed(wanted));
}

Profile::Range Profile::find_section(std::string_view name) const {
  size_t heading = 0;
  for (; heading < lines_.size(); ++heading) {
    const auto found = heading_in(lines_[heading]);
    if (found && is_same_name(*found, name)) break;
  }
  size_t end = std::min(heading + 1, lines_.size());
  while (end < lines_.size() && !heading_in(lines_[end])) ++end;
  return {heading, end};
}

size_t Profile::find_key(Range range, std::string_view key) const {
  for (size_t index = range.heading + 1; index < range.end; ++index) {
    const auto found = key_in(lines_[index]);
    if (found && is_same_name(*found, key)) return index;
  }
  return range.end;
}

std::optional<std::string> Profile::get(std::string_view section, std::string_view key) const {
  const Range range = find_section(section);
  const size_t index = find_key(range, key);
  if (index == range.end) return std::nullopt;
  const std::string_view line = lines_[index];
  return from_file(trimmed(line.substr(line.find('=') + 1)));
}

std::vector<std::string> Profile::keys(std::string_view section) const {
  const Range range = find_section(section);
  std::vector<std::string> names;
  for (size_t index = range.heading + 1; index < range.end; ++index) {
    if (const auto key = key_in(lines_[index])) names.push_back(from_file(*key));
  }
  return names;
}

void Profile::insert(size_t index, const std::string& line) {
  if (index != 0 && end_of(lines_[index - 1]).empty()) lines_[index - 1] += line_end_;
  lines_.insert(lines_.begin() + static_cast<ptrdiff_t>(index), for_file(line) + line_end_);
}

void Profile::set(std::string_view section, std::string_view key, std::string_view value) {
  Range range = find_section(section);
  if (range.heading == lines_.size()) {
    if (!lines_.empty() && !trimmed(lines_.back()).empty()) insert(lines_.size(), "");
    insert(lines_.size(), '[' + std::string(trimmed(section)) + ']');
    range = {lines_.size() - 1, lines_.size()};
  }
  size_t index = find_key(range, key);
  if (index != range.end) {
    std::string& line = lines_[index];
    const size_t start = line.find('=') + 1;
    const size_t length = line.size() - end_of(line).size() - start;
    // A value that is written back as it was read keeps the characters that the guest cannot see.
    if (from_file(line.substr(start, length)) != value)
      line.replace(start, length, for_file(value));
    return;
  }
  while (trimmed(lines_[index - 1]).empty()) --index;
  insert(index, std::string(trimmed(key)) + '=' + std::string(value));
}

void Profile::remove(std::string_view section, std::string_view key) {
  const Range range = find_section(section);
  const size_t index = find_key(range, key);
  if (index != range.end) lines_.erase(lines_.begin() + static_cast<ptrdiff_t>(index));
}

void Profile::remove(std::string_view section) {
  const Range range = find_section(section);
  lines_.erase(lines_.begin() + static_cast<ptrdiff_t>(range.heading),
               lines_.begin() + static_cast<ptrdiff_t>(range.end));
}

}  // namespace dosx::krnl16
