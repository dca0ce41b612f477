#pragma once

#include <cstdint>
#include <string>

namespace dosx::dos {

namespace ascii {
inline constexpr char control_c = 0x03;
inline constexpr char control_d = 0x04;
inline constexpr char end_of_file = 0x1A;
inline constexpr char escape = 0x1B;
inline constexpr char rub_out = 0x7F;
}  // namespace ascii

// DOS's line input, fed one character at a time so that a call can wait between keys.
class LineEditor {
 public:
  // `previous` is the line that F1 and F3 copy from.
  LineEditor(size_t room, std::string previous, uint8_t column)
      : room_(room), previous_(std::move(previous)), column_(column) {}

  // Takes a character, or the scan code that follows a zero. Gives what to echo.
  std::string take(char character);
  bool is_done() const { return done_; }
  const std::string& line() const { return line_; }

 private:
  std::string take_function_key(uint8_t scan_code);
  std::string append(char character);
  std::string erase(size_t count);

  size_t room_;
  std::string previous_;
  size_t column_;
  std::string line_;
  std::string widths_;  // Of the echo of each character.
  bool after_zero_ = false;
  bool done_ = false;
};

}  // namespace dosx::dos
