#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "dosx/platform/key.h"

// The US layout, in both directions.
namespace dosx::pc {

using platform::Key;

struct KeyEvent {
  Key key;
  bool down;
  bool operator==(const KeyEvent&) const = default;
};

// A key and the modifiers held around it.
struct Chord {
  Key key;
  bool shift = false;
  bool control = false;
  bool alt = false;
  bool operator==(const Chord&) const = default;
};

// What a key outside the keypad types, or 0.
uint8_t character_of(Key key, bool shift);
uint8_t control_character_of(Key key);
// The digit of a keypad key.
std::optional<uint8_t> keypad_digit(Key key);

// Empty for a character that no key types.
std::optional<Chord> chord_for(uint8_t character);
std::vector<KeyEvent> events_for(const Chord& chord);
// Digits on the keypad, with Alt held.
std::vector<KeyEvent> events_for_code(std::string_view digits);
// Any code page 437 character: those without a key are entered with Alt and the keypad.
std::vector<KeyEvent> events_for(uint8_t character);

}  // namespace dosx::pc
