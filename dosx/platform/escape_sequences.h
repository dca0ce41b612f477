#pragma once

#include <string>

#include "dosx/platform/terminal.h"

// The language of xterm and the terminals that follow it.
namespace dosx::platform {

class InputDecoder {
 public:
  // Gives what `byte` completes. A click is a move and then a change of the button.
  std::vector<TerminalInput> take(char byte);
  // No more bytes have come, so a lone Escape is the key itself.
  std::vector<TerminalInput> flush();
  bool is_waiting() const { return !pending_.empty(); }

 private:
  std::string pending_;
};

inline constexpr std::string_view enter_full_screen = "\033[?1049h\033[?7l";
inline constexpr std::string_view leave_full_screen =
    "\033[?1002l\033[?1006l\033[0m\033[?7h\033[?1049l\033[?25h";
inline constexpr std::string_view clear_screen = "\033[0m\033[H\033[2J";

class Painter {
 public:
  // What turns the last picture into this one, on a terminal of size `room`.
  std::string paint(const TerminalPicture& picture, Size room);
  // The row of the picture that is at the top of a terminal too short for it.
  int first_row() const { return first_row_; }

 private:
  TerminalPicture shown_;
  Size room_;
  int first_row_ = 0;
};

}  // namespace dosx::platform
