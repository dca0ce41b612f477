#include "dosx/platform/command_line.h"

#include <algorithm>

namespace dosx::platform {
namespace {

bool separates_arguments(char c) { return c == ' ' || c == '\t'; }

std::string take_argument(std::string_view& line) {
  std::string argument;
  bool in_quotes = false;
  while (!line.empty() && (in_quotes || !separates_arguments(line[0]))) {
    const size_t backslashes = std::min(line.find_first_not_of('\\'), line.size());
    if (line.substr(backslashes).starts_with('"')) {
      line.remove_prefix(backslashes + 1);
      argument.append(backslashes / 2, '\\');
      if (backslashes % 2 == 1) {
        argument += '"';
      } else if (in_quotes && line.starts_with('"')) {
        argument += '"';
        line.remove_prefix(1);
      } else {
        in_quotes = !in_quotes;
      }
    } else {
      const size_t plain = std::max<size_t>(backslashes, 1);
      argument += line.substr(0, plain);
      line.remove_prefix(plain);
    }
  }
  return argument;
}

}  // namespace

// Backslashes mean nothing in the program's name.
std::string_view after_program_name(std::string_view line) {
  bool in_quotes = false;
  for (; !line.empty() && (in_quotes || !separates_arguments(line[0])); line.remove_prefix(1)) {
    if (line[0] == '"') in_quotes = !in_quotes;
  }
  return line.substr(std::min(line.find_first_not_of(" \t"), line.size()));
}

std::vector<std::string> split_windows_command_line(std::string_view line) {
  std::vector<std::string> arguments;
  line = after_program_name(line);
  while (!line.empty()) {
    if (separates_arguments(line[0])) {
      line.remove_prefix(1);
    } else {
      arguments.push_back(take_argument(line));
    }
  }
  return arguments;
}

}  // namespace dosx::platform
