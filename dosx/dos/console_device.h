#pragma once

#include "dosx/dos/line_editor.h"
#include "dosx/dos/open_file.h"
#include "dosx/pc/console.h"

namespace dosx::dos {

// CON. A key without a character reads as a zero and then its scan code.
class ConsoleDevice final : public OpenFile {
 public:
  // What has been taken from the keyboard, and not yet read by a program.
  struct Input {
    std::optional<uint8_t> scan_code;
    std::optional<LineEditor> editor;
    std::string previous_line;
    std::string unread;
  };

  explicit ConsoleDevice(pc::Console& console) : console_(console) {}

  Result<size_t> read(Cursor cursor, std::span<uint8_t> bytes) override;
  Result<size_t> write(Cursor cursor, std::span<const uint8_t> bytes) override;
  std::optional<uint8_t> peek(uint32_t position) override;

  // Makes what has been typed of a line ready to be read. False if that is nothing.
  bool end_line();
  void discard_input();
  void press_break() { break_pressed_ = true; }
  // Whether Ctrl-Break was pressed or, if `look_at_keys`, the next key is Ctrl-C. Consumes it.
  bool take_break(bool look_at_keys);

  Input input;

 private:
  std::optional<uint8_t> take();
  Result<void> edit_line();

  pc::Console& console_;
  bool break_pressed_ = false;
};

}  // namespace dosx::dos
