#pragma once

#include <functional>
#include <memory>

#include "dosx/pc/console.h"
#include "dosx/pc/frame.h"
#include "dosx/pc/machine.h"

namespace dosx::pc {

class Keyboard;
class KeyboardBios;
class Mouse;
class Screen;
class Timer;

// The devices of an AT with a VGA and a PS/2 mouse, and their BIOS, as they are after the power-on
// test. Build it before DOS, which takes some of its vectors.
class Board {
 public:
  using TextListener = std::function<void(std::string_view text)>;

  // All of `conventional_bytes` is left to DOS: there is no extended BIOS data area.
  Board(Machine& machine, uint32_t conventional_bytes);
  ~Board();

  Console& console();
  // `listener` gets the code page 437 text that goes through the console or the BIOS's teletype.
  void set_text_listener(TextListener listener);
  // Blinking text and the cursor are drawn only if `lit`.
  Frame frame(bool lit = true);

  // Whether the guest has a mouse pointer on the screen.
  bool shows_pointer();

  // Queues keys that type code page 437 text, with '\r' for Enter.
  void type(std::string_view text);
  Keyboard& keyboard();
  KeyboardBios& keyboard_bios();
  Mouse& mouse();
  Screen& screen();
  Timer& timer();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dosx::pc
