#pragma once

#include "dosx/pc/devices/key_layout.h"
#include "dosx/platform/input.h"

namespace dosx::frontend {

// The presses and releases that make a keystroke. None for a character outside code page 437.
std::vector<pc::KeyEvent> key_events_for(const platform::Typed& typed);

// The same for a character of Windows' code page, when Windows has the keyboard.
std::vector<pc::KeyEvent> windows_events_for(uint8_t character, bool has_num_lock);

}  // namespace dosx::frontend
