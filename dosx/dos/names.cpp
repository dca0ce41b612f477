#include "dosx/dos/names.h"

#include <algorithm>

namespace dosx::dos {
namespace {

constexpr size_t stem_length = 8;
constexpr size_t extension_length = 3;
constexpr size_t absent = std::string_view::npos;

bool is_one_of(char character, std::string_view set) { return set.find(character) != absent; }

bool is_long_name_character(char character) {
  return static_cast<uint8_t>(character) >= ' ' && !is_one_of(character, "\\/:*?\"<>|");
}

bool is_short_name_character(char character) {
  return is_long_name_character(character) && !is_one_of(character, " .+,;=[]");
}

std::string_view without_trailing_spaces(std::string_view text) {
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

bool is_reserved(std::string_view name) {
  constexpr std::array<std::string_view, 7> devices{"CON",    "PRN",    "AUX",    "NUL",
                                                    "CLOCK$", "CONIN$", "CONOUT$"};
  const std::string stem = device_stem(name);
  const bool is_port = stem.size() == 4 && (stem.starts_with("COM") || stem.starts_with("LPT")) &&
                       stem[3] >= '1' && stem[3] <= '9';
  return is_port || std::find(devices.begin(), devices.end(), stem) != devices.end();
}

void fill_field(std::string_view text, char* field, size_t size) {
  for (size_t i = 0; i < size; ++i) {
    if (i < text.size() && text[i] == '*') {
      std::fill(field + i, field + size, '?');
      return;
    }
    field[i] = i < text.size() ? upper_case(text[i]) : ' ';
  }
}

bool matches_glob(std::string_view pattern, std::string_view name) {
  size_t at = 0;
  size_t star = absent;
  size_t resume = 0;
  for (size_t i = 0; i < name.size();) {
    if (at < pattern.size() && pattern[at] == '*') {
      star = ++at;
      resume = i;
    } else if (at < pattern.size() &&
               (pattern[at] == '?' || upper_case(pattern[at]) == upper_case(name[i]))) {
      ++at;
      ++i;
    } else if (star != absent) {
      at = star;
      i = ++resume;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', at) == absent;
}

}  // namespace

char upper_case(char character) {
  if (character >= 'a' && character <= 'z') return static_cast<char>(character - 'a' + 'A');
  if (static_cast<uint8_t>(character) < 0x80) return character;
  // The accented letters of which the code page has both cases.
  constexpr std::string_view lower = "\x87\x81\x82\x84\x86\x91\x94\xA4";
  constexpr std::string_view upper = "\x80\x9A\x90\x8E\x8F\x92\x99\xA5";
  const size_t index = lower.find(character);
  return index == absent ? character : upper[index];
}

std::string upper_case(std::string_view text) {
  std::string result(text);
  for (char& character : result) character = upper_case(character);
  return result;
}

bool has_wildcards(std::string_view name) { return name.find_first_of("*?") != absent; }

std::string_view file_name(std::string_view path) {
  return path.substr(path.find_last_of("\\/:") + 1);
}

std::string_view extension(std::string_view path) {
  const std::string_view name = file_name(path);
  return name.substr(std::min(name.rfind('.'), name.size()));
}

std::vector<std::string> split_path(std::string_view path, std::string_view separators) {
  std::vector<std::string> names;
  while (!path.empty()) {
    const size_t end = std::min(path.find_first_of(separators), path.size());
    if (end > 0) names.emplace_back(path.substr(0, end));
    path.remove_prefix(std::min(end + 1, path.size()));
  }
  return names;
}

std::optional<uint8_t> drive_number(char letter) {
  const auto number = static_cast<uint8_t>(upper_case(letter) - 'A');
  if (number >= drive_count) return std::nullopt;
  return number;
}

bool is_long_name(std::string_view name) {
  return !name.empty() && name.size() <= longest_name && !is_one_of(name.back(), " .") &&
         std::all_of(name.begin(), name.end(), is_long_name_character) && !is_reserved(name);
}

bool is_short_name(std::string_view name) {
  return name.find(' ') == absent && truncate_name(name) == name && is_long_name(name);
}

std::optional<std::string> truncate_name(std::string_view name) {
  const size_t dot = std::min(name.find('.'), name.size());
  const std::string_view stem = name.substr(0, dot);
  const std::string_view suffix = name.substr(std::min(dot + 1, name.size()));
  const auto is_legal = [](std::string_view part) {
    return std::all_of(part.begin(), part.end(), [](char character) {
      return is_short_name_character(character) || is_one_of(character, " *?");
    });
  };
  std::string result(without_trailing_spaces(stem.substr(0, stem_length)));
  if (result.empty() || !is_legal(stem) || !is_legal(suffix)) return std::nullopt;
  const auto kept = without_trailing_spaces(suffix.substr(0, extension_length));
  if (!kept.empty()) result.append(".").append(kept);
  return result;
}

std::string make_alias(std::string_view host_name, uint32_t attempt) {
  constexpr size_t kept_length = 3;
  constexpr std::string_view digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  // FNV-1a. Changing it would change every alias that a user has written down.
  constexpr uint64_t prime = 0x100000001B3;
  uint64_t hash = 0xCBF29CE484222325 + attempt;
  for (const char byte : host_name) hash = (hash ^ static_cast<uint8_t>(byte)) * prime;
  hash ^= hash >> 32;

  const auto keep = [](std::string_view part, size_t most) {
    std::string kept;
    for (const char character : part) {
      if (kept.size() == most || is_one_of(character, " .")) continue;
      const bool fits =
          static_cast<uint8_t>(character) < 0x7F && is_short_name_character(character);
      kept += fits ? upper_case(character) : '_';
    }
    return kept;
  };
  const size_t last_dot = host_name.rfind('.');
  const size_t dot = last_dot == 0 || last_dot == absent ? host_name.size() : last_dot;
  std::string alias = keep(host_name.substr(0, dot), kept_length) + '~';
  for (; alias.size() < stem_length; hash /= digits.size()) alias += digits[hash % digits.size()];
  const std::string suffix = keep(host_name.substr(dot), extension_length);
  return suffix.empty() ? alias : alias + '.' + suffix;
}

std::string device_stem(std::string_view name) {
  return upper_case(without_trailing_spaces(name.substr(0, name.find('.'))));
}

FcbName to_fcb_name(std::string_view name) {
  const size_t dot = name == "." || name == ".." ? absent : name.find('.');
  FcbName result{};
  fill_field(name.substr(0, dot), result.data(), stem_length);
  fill_field(dot == absent ? "" : name.substr(dot + 1), &result[stem_length], extension_length);
  return result;
}

std::string from_fcb_name(const FcbName& name) {
  std::string result(without_trailing_spaces({name.data(), stem_length}));
  const auto suffix = without_trailing_spaces({&name[stem_length], extension_length});
  if (!suffix.empty()) result.append(".").append(suffix);
  return result;
}

bool matches(const FcbName& pattern, const FcbName& name) {
  return std::equal(pattern.begin(), pattern.end(), name.begin(), [](char wanted, char found) {
    return wanted == '?' || upper_case(wanted) == found;
  });
}

bool matches_long(std::string_view pattern, std::string_view name) {
  if (matches_glob(pattern, name)) return true;
  if (pattern.ends_with(".*")) return matches_glob(pattern.substr(0, pattern.size() - 2), name);
  return pattern.ends_with('.') && name.find('.') == absent &&
         matches_glob(pattern.substr(0, pattern.size() - 1), name);
}

FcbName substitute(FcbName pattern, const FcbName& name) {
  for (size_t i = 0; i < pattern.size(); ++i) {
    if (pattern[i] == '?') pattern[i] = name[i];
  }
  return pattern;
}

size_t parse_fcb_name(std::string_view text, uint8_t options, FcbHead& fcb) {
  size_t at = 0;
  const auto next = [&](size_t ahead = 0) {
    return at + ahead < text.size() ? text[at + ahead] : '\0';
  };
  const auto skip_blanks = [&] {
    while (is_one_of(next(), " \t")) ++at;
  };
  const auto take_field = [&](char* field, size_t size, bool keep) {
    const size_t start = at;
    while (is_short_name_character(next()) || is_one_of(next(), "*?")) ++at;
    if (at > start || !keep) fill_field(text.substr(start, at - start), field, size);
  };
  skip_blanks();
  if ((options & parse_option::skip_separator) != 0 && is_one_of(next(), ":;,=+")) {
    ++at;
    skip_blanks();
  }
  if (next(1) == ':' && is_short_name_character(next())) {
    fcb.drive = static_cast<uint8_t>(upper_case(next()) - 'A' + 1);
    at += 2;
  } else if ((options & parse_option::keep_drive) == 0) {
    fcb.drive = 0;
  }
  take_field(fcb.name.data(), stem_length, (options & parse_option::keep_name) != 0);
  const bool has_dot = next() == '.';
  if (has_dot) ++at;
  take_field(&fcb.name[stem_length], extension_length,
             !has_dot && (options & parse_option::keep_extension) != 0);
  fcb.rest = {};
  return at;
}

}  // namespace dosx::dos
