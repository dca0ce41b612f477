#pragma once

#include "dosx/dos/line_editor.h"
#include "dosx/dos/open_file.h"
#include "dosx/pc/console.h"

namespace dosx::dos {

// CON. A key without a character reads as a zero and then its scan code.
class ConsoleDevice final : public OpenFile {
 public:
  explicit ConsoleDevice(pc::Console& console) : console_(console) {}

  Result<size_t> read(Cursor cursor, std::span<uint8_t> bytes) override;
  Result<size_t> write(Cursor cursor, std::span<const uint8_t> bytes) override;
  std::optional<uint8_t> peek(uint32_t position) override;

  void discard_input();
  void press_break() { break_pressed_ = true; }
  // Whether Ctrl-Break was pressed or, if `look_at_keys`, the next key is Ctrl-C. Consumes it.
  bool take_break(bool look_at_keys);

 private:
  std::optional<uint8_t> take();
  Result<void> edit_line();

  pc::Console& console_;
  std::optional<uint8_t> scan_code_;
  std::optional<LineEditor> editor_;
  std::string previous_line_;
  std::string unread_;
  bool break_pressed_ = false;
};

}  // namespace dosx::dos
