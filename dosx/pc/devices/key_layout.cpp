#include "dosx/pc/devices/key_layout.h"

#include <string>
#include <string_view>

namespace dosx::pc {
namespace {

using namespace std::string_view_literals;

// By scan code.
constexpr auto plain_keys =
    "\0\0331234567890-=\b\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 "sv;
constexpr auto shifted_keys =
    "\0\033!@#$%^&*()_+\b\0QWERTYUIOP{}\r\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 "sv;
static_assert(plain_keys.size() == static_cast<size_t>(Key::space) + 1);
static_assert(shifted_keys.size() == plain_keys.size());
constexpr auto keypad_keys = "789-456+1230"sv;

}  // namespace

uint8_t character_of(Key key, bool shift) {
  if (key == Key::left_backslash) return shift ? '|' : '\\';
  const auto code = static_cast<size_t>(key);
  if (code >= plain_keys.size()) return 0;
  return static_cast<uint8_t>((shift ? shifted_keys : plain_keys)[code]);
}

uint8_t control_character_of(Key key) {
  switch (const uint8_t character = character_of(key, false)) {
    case '6': return 0x1E;
    case '-': return 0x1F;
    case '\b': return 0x7F;
    case '\r': return '\n';
    case '\033':
    case ' ': return character;
    default: return character >= '[' && character <= 'z' ? character & 0x1F : 0;
  }
}

std::optional<uint8_t> keypad_digit(Key key) {
  const size_t index = static_cast<size_t>(key) - static_cast<size_t>(Key::keypad_7);
  if (index >= keypad_keys.size() || keypad_keys[index] < '0') return std::nullopt;
  return static_cast<uint8_t>(keypad_keys[index] - '0');
}

std::optional<Chord> chord_for(uint8_t character) {
  const auto key_in = [](std::string_view keys, uint8_t wanted) {
    return static_cast<Key>(keys.find(static_cast<char>(wanted)));
  };
  if (character == 0) return Chord{.key = key_in(plain_keys, '2'), .control = true};
  for (const bool shift : {false, true}) {
    const Key key = key_in(shift ? shifted_keys : plain_keys, character);
    if (key <= Key::space && key != Key::keypad_multiply) return Chord{.key = key, .shift = shift};
  }
  for (uint16_t code = 0; Key{code} <= Key::space; ++code) {
    if (control_character_of(Key{code}) == character)
      return Chord{.key = Key{code}, .control = true};
  }
  return std::nullopt;
}

std::vector<KeyEvent> events_for(const Chord& chord) {
  std::vector<KeyEvent> events;
  if (chord.control) events.push_back({Key::left_control, true});
  if (chord.alt) events.push_back({Key::left_alt, true});
  if (chord.shift) events.push_back({Key::left_shift, true});
  events.push_back({chord.key, true});
  for (size_t i = events.size(); i-- > 0;) events.push_back({events[i].key, false});
  return events;
}

std::vector<KeyEvent> events_for(uint8_t character) {
  if (const auto chord = chord_for(character)) return events_for(*chord);
  return events_for_code(std::to_string(character));
}

std::vector<KeyEvent> events_for_code(std::string_view digits) {
  std::vector<KeyEvent> events{{Key::left_alt, true}};
  for (const char digit : digits) {
    const auto key = static_cast<Key>(static_cast<size_t>(Key::keypad_7) + keypad_keys.find(digit));
    events.insert(events.end(), {{key, true}, {key, false}});
  }
  events.push_back({Key::left_alt, false});
  return events;
}

}  // namespace dosx::pc
