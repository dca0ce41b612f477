#include "dosx/dos/arguments.h"

#include <fmt/core.h>

#include <algorithm>

#include "dosx/platform/command_line.h"

namespace dosx::dos {
namespace {

// DJGPP's convention: "!proxy COUNT SEGMENT OFFSET" points at an argv of near pointers.
bool pass_by_proxy(const Program& program, std::span<const std::string> arguments, Arena& arena,
                   DataSegment& data, Bequest& bequest) {
  std::vector<std::string> words{program.path};
  words.insert(words.end(), arguments.begin(), arguments.end());
  size_t size = sizeof(uint16_t);
  for (const std::string& word : words) size += sizeof(uint16_t) + word.size() + 1;
  if (size > UINT16_MAX) return false;
  const auto block =
      arena.allocate(low_word(paragraphs_for(static_cast<uint32_t>(size))), data.current_psp());
  if (!block) return false;
  RealPtr pointer = RealPtr::at(*block);
  RealPtr text = pointer + static_cast<uint32_t>((words.size() + 1) * sizeof(uint16_t));
  for (const std::string& word : words) {
    data.memory.write(pointer.linear(), text.offset);
    data.memory.write_string(text.linear(), word);
    pointer = pointer + sizeof(uint16_t);
    text = text + static_cast<uint32_t>(word.size() + 1);
  }
  data.memory.write(pointer.linear(), uint16_t{0});
  bequest.set_tail(fmt::format(" !proxy {:04x} {:04x} 0000", words.size(), *block));
  return true;
}

}  // namespace

std::string quote_argument(std::string_view argument) {
  if (!argument.empty() && argument.find_first_of(" \t") == std::string_view::npos)
    return std::string(argument);
  std::string word = "\"";
  size_t backslashes = 0;
  for (const char character : argument) {
    if (character == '"') word.append(backslashes + 1, '\\');
    backslashes = character == '\\' ? backslashes + 1 : 0;
    word += character;
  }
  return word.append(backslashes, '\\') + '"';
}

std::string unquote_argument(std::string_view word) {
  const auto words = platform::split_windows_command_line("name " + std::string(word));
  return words.size() == 1 ? words.front() : std::string(word);
}

bool pass_tail(const Program& program, std::string_view text, Bequest& bequest) {
  if (text.find('\r') != std::string_view::npos) return false;
  bequest.set_tail(text);
  bequest.environment.set(long_line_variable, "");
  if (text.size() <= longest_tail) return true;
  // The go32 stub loads a C library that reads the variable.
  if (!program.image.is_go32_stub() && !program.image.contains(long_line_variable)) return false;
  bequest.environment.set(long_line_variable, program.path + std::string(text));
  bequest.tail.length = longest_tail + 1;
  return static_cast<bool>(bequest.environment.block(program.path));
}

bool pass_arguments(const Program& program, std::span<const std::string> arguments, Arena& arena,
                    DataSegment& data, Bequest& bequest) {
  std::string text;
  for (const std::string& argument : arguments) text += ' ' + quote_argument(argument);
  // DJGPP's rules for quotes are its own.
  const auto is_plain = [](const std::string& word) {
    return !word.empty() && word.find_first_of("\"' \t\r\n") == std::string::npos;
  };
  if (program.image.is_go32_stub() &&
      (text.size() > longest_tail || !std::all_of(arguments.begin(), arguments.end(), is_plain))) {
    return pass_by_proxy(program, arguments, arena, data, bequest);
  }
  return pass_tail(program, text, bequest);
}

}  // namespace dosx::dos
