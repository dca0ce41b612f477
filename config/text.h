#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

// Reading what a user typed, and saying it back.
namespace dosx::config {

// ASCII letters only, as DOS compares names.
std::string upper_case(std::string_view text);
std::string_view trimmed(std::string_view text);
bool is_control(char c);

// In quotes, shortened if long, with nothing left that could drive a terminal.
std::string in_quotes(std::string_view text);

// "a, b or c"
std::string alternatives(std::span<const std::string_view> words);
// The word that `typed` is likely a misspelling of.
std::optional<std::string_view> closest(std::string_view typed,
                                        std::span<const std::string_view> words);
// "did you mean a?", or else "use a, b or c".
std::string suggestion(std::string_view typed, std::span<const std::string_view> words);

}  // namespace dosx::config
