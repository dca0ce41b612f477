#include "dosx/pc/bios/keystrokes.h"

#include <array>

#include "dosx/memory/address.h"
#include "dosx/pc/bits.h"

namespace dosx::pc {
namespace {

// In place of a character, these mark the keys of the separate cursor block, and other
// combinations that only the enhanced functions report. E0h is also the grey keys' scan code.
constexpr uint8_t grey_mark = 0xE0;
constexpr uint8_t enhanced_mark = 0xF0;

struct Modifiers {
  bool shift;
  bool control;
  bool alt;

  template <typename T>
  T choose(T plain, T shifted, T with_control, T with_alt) const {
    return alt ? with_alt : control ? with_control : shift ? shifted : plain;
  }
};

constexpr uint8_t code_of(Key key) { return low_byte(static_cast<uint16_t>(key)); }
constexpr Keystroke no_character(int scan_code) { return {0, static_cast<uint8_t>(scan_code)}; }

// For the keypad, and the grey keys that share its codes.
std::optional<Keystroke> cursor_keystroke(Key key, Modifiers held, bool num_lock) {
  constexpr std::array<uint8_t, 13> control_codes{0x77, 0x8D, 0x84, 0x8E, 0x73, 0x8F, 0x74,
                                                  0x90, 0x75, 0x91, 0x76, 0x92, 0x93};
  const uint8_t code = code_of(key);
  const uint8_t control_code = control_codes[code - code_of(Key::keypad_7)];
  if (key >= Key::home) {
    if (held.alt) return no_character(code + 0x50);
    return Keystroke{grey_mark, held.control ? control_code : code};
  }
  const bool is_sign = key == Key::keypad_minus || key == Key::keypad_plus;
  if (held.alt) return is_sign ? std::optional(Keystroke{enhanced_mark, code}) : std::nullopt;
  if (held.control) return no_character(control_code);
  if (is_sign) return Keystroke{low_byte(key == Key::keypad_plus ? '+' : '-'), code};
  if (held.shift == num_lock)
    return Keystroke{key == Key::keypad_5 ? enhanced_mark : uint8_t{}, code};
  const auto digit = keypad_digit(key);
  return Keystroke{low_byte(digit ? '0' + *digit : '.'), code};
}

std::optional<Keystroke> typing_keystroke(Key key, Modifiers held, bool caps_lock) {
  constexpr uint8_t last_of_top_row = 0x0D;
  const uint8_t code = code_of(key);
  const uint8_t plain = character_of(key, false);
  if (plain == 0) return std::nullopt;
  if (key == Key::space) return Keystroke{plain, code};
  const bool is_letter = plain >= 'a' && plain <= 'z';
  if (held.alt) {
    if (key != Key::escape && code <= last_of_top_row) return no_character(code + 0x76);
    return Keystroke{is_letter ? uint8_t{} : enhanced_mark, code};
  }
  if (!held.control)
    return Keystroke{character_of(key, held.shift != (is_letter && caps_lock)), code};
  const uint8_t character = control_character_of(key);
  if (character == 0 && plain != '2') return std::nullopt;
  return Keystroke{character, code};
}

}  // namespace

std::optional<Keystroke> keystroke_for(Key key, uint8_t shift_state) {
  const Modifiers held{has(shift_state, shift_bit::left_shift | shift_bit::right_shift),
                       has(shift_state, shift_bit::control), has(shift_state, shift_bit::alt)};
  const uint8_t code = code_of(key);
  const auto choose = [&](uint16_t plain, uint16_t shifted, uint16_t control, uint16_t alt) {
    const uint16_t word = held.choose(plain, shifted, control, alt);
    return Keystroke{low_byte(word), high_byte(word)};
  };
  switch (key) {
    case Key::tab: return choose(0x0F09, 0x0F00, 0x9400, 0xA500);
    case Key::keypad_multiply: return choose(0x372A, 0x372A, 0x9600, 0x37F0);
    case Key::keypad_divide: return choose(0xE02F, 0xE02F, 0x9500, 0xA400);
    case Key::keypad_enter: return choose(0xE00D, 0xE00D, 0xE00A, 0xA600);
    case Key::f11: return choose(0x8500, 0x8700, 0x8900, 0x8B00);
    case Key::f12: return choose(0x8600, 0x8800, 0x8A00, 0x8C00);
    default: break;
  }
  if (key >= Key::f1 && key <= Key::f10)
    return no_character(code + held.choose(0, 0x19, 0x23, 0x2D));
  if (code >= code_of(Key::keypad_7) && code <= code_of(Key::keypad_point)) {
    return cursor_keystroke(key, held, has(shift_state, shift_bit::num_lock));
  }
  return typing_keystroke(key, held, has(shift_state, shift_bit::caps_lock));
}

Keystroke as_enhanced(Keystroke stored) {
  if (stored.character == enhanced_mark && stored.scan_code != 0) stored.character = 0;
  return stored;
}

std::optional<Keystroke> as_original(Keystroke stored) {
  constexpr uint8_t last_original_code = 0x84;
  if (stored.scan_code == 0) return stored;
  if (stored.scan_code == grey_mark) {
    return Keystroke{stored.character,
                     code_of(stored.character == '/' ? Key::keypad_divide : Key::enter)};
  }
  if (stored.scan_code > last_original_code || stored.character == enhanced_mark)
    return std::nullopt;
  if (stored.character == grey_mark) stored.character = 0;
  return stored;
}

}  // namespace dosx::pc
