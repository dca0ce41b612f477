#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dosx::config {

// A file with the habits of editors and people taken out. Lines keep their numbers.
struct PlainJson {
  std::string text;               // UTF-8, with no byte-order mark, comments or trailing commas.
  std::vector<size_t> key_lines;  // Of every object key, in order.
};

// Throws a Mistake for what a JSON parser would misread or explain badly.
PlainJson to_plain_json(std::string_view saved_bytes);

size_t line_at(std::string_view text, size_t offset);

}  // namespace dosx::config
