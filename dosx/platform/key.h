#pragma once

#include <cstdint>

namespace dosx::platform {

// A place on a 102-key keyboard: its code in scan code set 1, with the E0h prefix in the high byte.
// The keys of letters, digits and punctuation have no names here.
enum class Key : uint16_t {
  escape = 0x01,
  backspace = 0x0E,
  tab = 0x0F,
  enter = 0x1C,
  left_control = 0x1D,
  left_shift = 0x2A,
  right_shift = 0x36,
  keypad_multiply = 0x37,
  left_alt = 0x38,
  space = 0x39,
  caps_lock = 0x3A,
  f1 = 0x3B,
  f10 = 0x44,
  num_lock = 0x45,
  scroll_lock = 0x46,
  keypad_7 = 0x47,
  keypad_minus = 0x4A,
  keypad_5 = 0x4C,
  keypad_plus = 0x4E,
  keypad_0 = 0x52,
  keypad_point = 0x53,
  system_request = 0x54,
  left_backslash = 0x56,
  f11 = 0x57,
  f12 = 0x58,
  keypad_enter = 0xE01C,
  right_control = 0xE01D,
  keypad_divide = 0xE035,
  print_screen = 0xE037,
  right_alt = 0xE038,
  control_break = 0xE046,
  home = 0xE047,
  up = 0xE048,
  page_up = 0xE049,
  left = 0xE04B,
  right = 0xE04D,
  end = 0xE04F,
  down = 0xE050,
  page_down = 0xE051,
  insert = 0xE052,
  del = 0xE053,
  pause = 0xE145,
};

// F1 to F12.
constexpr Key function_key(int number) {
  return static_cast<Key>(number <= 10 ? static_cast<int>(Key::f1) + number - 1
                                       : static_cast<int>(Key::f11) + number - 11);
}

enum class Button : uint8_t { left, right, middle };

}  // namespace dosx::platform
