#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace dosx::config {

// Both throw a Mistake. Plain text is UTF-8, with a line feed after each line.
std::string read_saved_file(const std::filesystem::path& path);
std::string to_plain_text(std::string_view saved_bytes);

// A file with the habits of editors and people taken out. Lines keep their numbers.
struct PlainJson {
  std::string text;               // UTF-8, with no byte-order mark, comments or trailing commas.
  std::vector<size_t> key_lines;  // Of every object key, in order.
};

// Throws a Mistake for what a JSON parser would misread or explain badly.
PlainJson to_plain_json(std::string_view saved_bytes);

size_t line_at(std::string_view text, size_t offset);

}  // namespace dosx::config
