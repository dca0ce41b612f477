#include "krnl16/profile.h"

#include "krnl16/ansi.h"

namespace dosx::krnl16 {
namespace {

constexpr std::string_view blanks = " \t\r\n";

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

bool is_same_name(std::string_view a, std::string_view b) {
  return ansi_upper(trimmed(a)) == ansi_upper(trimmed(b));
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

Profile::Profile(std::string_view text) {
  const size_t end = std::min(text.find('\x1A'), text.size());
  trailer_ = text.substr(end);
  for (text = text.substr(0, end); !text.empty(); text.remove_prefix(lines_.back().size())) {
    lines_.emplace_back(text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1));
  }
  if (!lines_.empty() && lines_[0].ends_with('\n') && !lines_[0].ends_with("\r\n"))
    line_end_ = "\n";
}

std::string Profile::text() const {
  std::string whole;
  for (const std::string& line : lines_) whole += line;
  return whole + trailer_;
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
  return std::string(trimmed(line.substr(line.find('=') + 1)));
}

std::vector<std::string> Profile::keys(std::string_view section) const {
  const Range range = find_section(section);
  std::vector<std::string> names;
  for (size_t index = range.heading + 1; index < range.end; ++index) {
    if (const auto key = key_in(lines_[index])) names.emplace_back(*key);
  }
  return names;
}

void Profile::insert(size_t index, const std::string& line) {
  if (index != 0 && !lines_[index - 1].ends_with('\n')) lines_[index - 1] += line_end_;
  lines_.insert(lines_.begin() + static_cast<ptrdiff_t>(index), line + line_end_);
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
    line.replace(start, line.find_last_not_of("\r\n") + 1 - start, value);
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
