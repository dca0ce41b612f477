#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dosx/dos/environment.h"

namespace dosx::dos::shell {

// What separates the words of a command.
inline constexpr std::string_view delimiters = " \t,;=";
inline constexpr std::string_view blanks = " \t";

struct Redirect {
  enum class Kind : uint8_t { read, replace, append, duplicate };
  uint16_t handle;
  Kind kind;
  std::string target;  // A path, or the digit of a handle.
};

struct Command {
  std::string text;
  std::vector<Redirect> redirects;
};

// Splits a line at its pipes and takes out its redirections. Empty if one lacks an operand.
std::optional<std::vector<Command>> parse_pipeline(std::string_view line);

// Replaces %0 to %9, %NAME% and %%. Outside a batch file, which has `parameters`, only the names
// that are defined are replaced.
std::string expand(std::string_view line, const std::vector<std::string>* parameters,
                   const Environment& environment);

std::string_view skip(std::string_view text, std::string_view characters = delimiters);
std::string_view trim(std::string_view text);
// Removes the first word from `text`. Quotes hold it together, and stay in it.
std::string_view take_word(std::string_view& text, std::string_view separators = delimiters);
std::vector<std::string> split_words(std::string_view text);
std::string unquote(std::string_view word);
std::optional<uint32_t> parse_number(std::string_view word);

// The words of a command that works on files.
struct Operands {
  explicit Operands(std::string_view text);
  bool has(char letter) const { return switches.find(letter) != std::string::npos; }

  std::vector<std::string> paths;  // Without their quotes. A '+' is one by itself.
  std::string switches;            // The first letter of each, in upper case.
};

}  // namespace dosx::dos::shell
