#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "dosx/platform/escape_sequences.h"
#include "dosx/platform/unicode.h"

namespace dosx::platform {
namespace {

using Inputs = std::vector<TerminalInput>;
using Numbers = std::array<int, 3>;

constexpr char escape_byte = '\033';

Numbers parameters_of(std::string_view sequence) {
  Numbers numbers{};
  size_t index = 0;
  for (const char byte : sequence) {
    if (byte == ';' && ++index == numbers.size()) break;
    if (byte >= '0' && byte <= '9')
      numbers[index] = std::min(numbers[index] * 10 + byte - '0', 9999);
  }
  return numbers;
}

std::optional<Key> numbered_key(int number) {
  constexpr std::array editing{Key::home,    Key::insert,    Key::del,  Key::end,
                               Key::page_up, Key::page_down, Key::home, Key::end};
  constexpr std::array function_numbers{11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24};
  if (number >= 1 && number <= 8) return editing[static_cast<size_t>(number - 1)];
  const auto found = std::ranges::find(function_numbers, number);
  if (found == function_numbers.end()) return std::nullopt;
  return function_key(static_cast<int>(found - function_numbers.begin()) + 1);
}

std::optional<Key> lettered_key(char letter) {
  constexpr std::array keys{Key::up,       Key::down, Key::right, Key::left,
                            Key::keypad_5, Key::end,  Key::home,  Key::keypad_enter};
  if (letter >= 'P' && letter <= 'S') return function_key(letter - 'P' + 1);
  const size_t index = std::string_view("ABCDEFHM").find(letter);
  return index < keys.size() ? std::optional(keys[index]) : std::nullopt;
}

Inputs decode_mouse(const Numbers& numbers, bool down) {
  constexpr int moved_or_wheel = 0x60;
  constexpr std::array buttons{Button::left, Button::middle, Button::right};
  Inputs inputs{PointerMove{numbers[1] - 1, numbers[2] - 1}};
  if (const auto index = static_cast<size_t>(numbers[0] & (moved_or_wheel | 3));
      index < buttons.size()) {
    inputs.emplace_back(ButtonChange{buttons[index], down});
  }
  return inputs;
}

// `sequence` starts with the '[' or 'O' after Escape. Empty while it is incomplete.
std::optional<Inputs> decode_sequence(std::string_view sequence) {
  const char last = sequence.back();
  if (sequence.size() == 1 || sequence == "[[" || last < '@') return std::nullopt;
  // The Linux console's F1 to F5.
  if (sequence.starts_with("[[") && last >= 'A' && last <= 'E')
    return Inputs{Typed{function_key(last - 'A' + 1)}};
  if (last == 'Z') return Inputs{Typed{.what = Key::tab, .shift = true}};
  const Numbers numbers = parameters_of(sequence);
  if (sequence[1] == '<') return decode_mouse(numbers, last == 'M');
  const auto key = last == '~' ? numbered_key(numbers[0]) : lettered_key(last);
  if (!key) return Inputs{};
  const int held = std::max(numbers[1] - 1, 0);
  return Inputs{Typed{*key, (held & 1) != 0, (held & 4) != 0, (held & 10) != 0}};
}

std::optional<Inputs> decode_input(std::string_view bytes) {
  if (bytes[0] != escape_byte) {
    const auto length = static_cast<size_t>(std::countl_one(static_cast<uint8_t>(bytes[0])));
    if (bytes.size() < length) return std::nullopt;
    if (bytes[0] == '\x7F') return Inputs{Typed{Key::backspace}};
    return Inputs{Typed{utf8_to_utf16(bytes)[0]}};
  }
  bytes.remove_prefix(1);
  if (bytes.empty()) return std::nullopt;
  if (bytes[0] == '[' || bytes[0] == 'O') return decode_sequence(bytes);
  auto inputs = decode_input(bytes);
  if (!inputs) return inputs;
  if (bytes[0] == escape_byte) {
    inputs->insert(inputs->begin(), Typed{Key::escape});
  } else {
    std::get<Typed>(inputs->front()).alt = true;
  }
  return inputs;
}

}  // namespace

Inputs InputDecoder::take(char byte) {
  constexpr size_t longest_sequence = 32;
  pending_ += byte;
  const auto inputs = decode_input(pending_);
  if (!inputs) return pending_.size() < longest_sequence ? Inputs{} : flush();
  pending_.clear();
  return *inputs;
}

Inputs InputDecoder::flush() {
  const std::string bytes = std::exchange(pending_, {});
  if (bytes.size() == 2 && bytes[0] == escape_byte && bytes[1] > ' ') {
    return {Typed{.what = static_cast<char16_t>(bytes[1]), .alt = true}};
  }
  const bool only_escapes = bytes.find_first_not_of(escape_byte) == std::string::npos;
  return Inputs(only_escapes ? bytes.size() : 0, Typed{Key::escape});
}

}  // namespace dosx::platform
