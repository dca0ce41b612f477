#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace dosx::pc {

// An entry of the BIOS keyboard buffer.
struct Keystroke {
  uint8_t character;
  uint8_t scan_code;
};

// The screen and keyboard as DOS's CON device uses them, through the BIOS's own state.
class Console {
 public:
  virtual ~Console() = default;
  // Code page 437 text, with the control characters of INT 10h function 0Eh.
  virtual void write(std::string_view text) = 0;
  virtual uint8_t column() = 0;
  virtual void clear() = 0;
  virtual std::optional<Keystroke> peek_key() = 0;
  // The same, when it is the program that asks: a terminal then starts to supply keys.
  virtual std::optional<Keystroke> poll_key() { return peek_key(); }
  virtual std::optional<Keystroke> take_key() = 0;
};

}  // namespace dosx::pc
