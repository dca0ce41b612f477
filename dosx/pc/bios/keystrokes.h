#pragma once

#include <optional>

#include "dosx/pc/console.h"
#include "dosx/pc/devices/key_layout.h"

namespace dosx::pc {

// The bits of BiosData::shift_state.
namespace shift_bit {
inline constexpr uint8_t right_shift = 0x01;
inline constexpr uint8_t left_shift = 0x02;
inline constexpr uint8_t control = 0x04;
inline constexpr uint8_t alt = 0x08;
inline constexpr uint8_t scroll_lock = 0x10;
inline constexpr uint8_t num_lock = 0x20;
inline constexpr uint8_t caps_lock = 0x40;
inline constexpr uint8_t insert = 0x80;
}  // namespace shift_bit

// What the BIOS puts in its buffer for a key that is no modifier.
std::optional<Keystroke> keystroke_for(Key key, uint8_t shift_state);
// A buffer entry as INT 16h functions 10h and 11h give it.
Keystroke as_enhanced(Keystroke stored);
// The same for functions 00h and 01h, which skip what an 84-key keyboard cannot type.
std::optional<Keystroke> as_original(Keystroke stored);

}  // namespace dosx::pc
