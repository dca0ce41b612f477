#include "dosx/dos/shell/syntax.h"

#include <algorithm>
#include <charconv>

#include "dosx/dos/file_table.h"
#include "dosx/dos/names.h"

namespace dosx::dos::shell {
namespace {

bool is_digit(char character) { return character >= '0' && character <= '9'; }

// DOS has no "2>". A digit counts as a handle where that cannot take text from an ECHO.
uint16_t take_handle(std::string& text, bool duplicates) {
  if (text.size() < 2 || (text.back() != '1' && text.back() != '2') ||
      blanks.find(text[text.size() - 2]) == std::string_view::npos) {
    return handle::output;
  }
  if (!duplicates && upper_case(skip(text)).starts_with("ECHO")) return handle::output;
  const uint16_t number = text.back() == '1' ? handle::output : handle::error;
  text.pop_back();
  return number;
}

}  // namespace

std::string_view skip(std::string_view text, std::string_view characters) {
  return text.substr(std::min(text.find_first_not_of(characters), text.size()));
}

std::string_view trim(std::string_view text) {
  text = skip(text, blanks);
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string_view take_word(std::string_view& text, std::string_view separators) {
  text = skip(text, separators);
  size_t length = 0;
  for (bool quoted = false; length < text.size(); ++length) {
    if (text[length] == '"') quoted = !quoted;
    if (!quoted && separators.find(text[length]) != std::string_view::npos) break;
  }
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  while (!skip(text).empty()) words.emplace_back(take_word(text));
  return words;
}

std::string unquote(std::string_view word) {
  std::string plain(word);
  std::erase(plain, '"');
  return plain;
}

std::optional<uint32_t> parse_number(std::string_view word) {
  uint32_t number = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  if (error != std::errc{} || end != word.data() + word.size()) return std::nullopt;
  return number;
}

std::optional<std::vector<Command>> parse_pipeline(std::string_view line) {
  using enum Redirect::Kind;
  std::vector<Command> commands(1);
  for (bool quoted = false; !line.empty();) {
    Command& command = commands.back();
    const char character = line.front();
    line.remove_prefix(1);
    if (character == '"') quoted = !quoted;
    if (quoted || (character != '|' && character != '<' && character != '>')) {
      command.text += character;
    } else if (character == '|') {
      if (trim(command.text).empty() || trim(line).empty()) return std::nullopt;
      commands.emplace_back();
    } else {
      Redirect redirect{handle::input, read};
      if (character == '>') {
        redirect.kind = line.starts_with('>')   ? append
                        : line.starts_with('&') ? duplicate
                                                : replace;
        if (redirect.kind != replace) line.remove_prefix(1);
        redirect.handle = take_handle(command.text, redirect.kind == duplicate);
      }
      line = skip(line, blanks);
      if (line.empty() || line.find_first_of("<>|") == 0) return std::nullopt;
      redirect.target = unquote(take_word(line, " \t,;=<>|"));
      command.redirects.push_back(std::move(redirect));
    }
  }
  return commands;
}

std::string expand(std::string_view line, const std::vector<std::string>* parameters,
                   const Environment& environment) {
  std::string result;
  // A line that doubles a variable again and again must not fill the host's memory.
  for (size_t mark = 0; (mark = line.find('%')) != std::string_view::npos &&
                        result.size() <= Environment::largest_size;) {
    result += line.substr(0, mark);
    line.remove_prefix(mark + 1);
    const size_t close = line.find('%');
    const auto value = close == std::string_view::npos || close == 0
                           ? std::nullopt
                           : environment.get(line.substr(0, close));
    if (parameters != nullptr && !line.empty() && is_digit(line.front())) {
      const auto index = static_cast<size_t>(line.front() - '0');
      if (index < parameters->size()) result += (*parameters)[index];
      line.remove_prefix(1);
    } else if (value || (parameters != nullptr && close != std::string_view::npos)) {
      result += close == 0 ? "%" : value.value_or("");
      line.remove_prefix(close + 1);
    } else if (parameters == nullptr) {
      result += '%';
    }
  }
  return result.append(line);
}

Operands::Operands(std::string_view text) {
  bool quoted = false;
  bool in_switch = false;
  std::string word;
  const auto end_word = [&] {
    if (!word.empty() && in_switch) switches += upper_case(word.front());
    if (!word.empty() && !in_switch) paths.push_back(word);
    word.clear();
    in_switch = false;
  };
  for (const char character : text) {
    if (character == '"') {
      quoted = !quoted;
    } else if (quoted || (character != '/' && character != '+' &&
                          delimiters.find(character) == std::string_view::npos)) {
      word += character;
    } else {
      end_word();
      in_switch = character == '/';
      if (character == '+') paths.emplace_back("+");
    }
  }
  end_word();
}

}  // namespace dosx::dos::shell
