#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "dosx/platform/input.h"

namespace dosx::platform {

using TerminalInput = std::variant<Typed, PointerMove, ButtonChange>;

struct TerminalPicture {
  struct Cell {
    char16_t character;
    uint8_t colours;  // The CGA's: foreground in the low four bits, background in the high.
    bool operator==(const Cell&) const = default;
  };
  Size size;
  std::vector<Cell> cells;
  std::optional<PointerMove> cursor;
  bool wants_mouse = false;
  bool operator==(const TerminalPicture&) const = default;
};

// The user's terminal or console. It is put back as it was however the process ends.
class Terminal {
 public:
  virtual ~Terminal() = default;

  virtual void write(std::string_view utf8) = 0;
  virtual void clear() = 0;
  // False for a background job, which may write but must do nothing else.
  virtual bool is_foreground() = 0;

  // While listening, keys are neither echoed nor gathered into lines, and Ctrl-C is one of them.
  virtual void listen(bool on) = 0;
  // Never waits, and takes no more from the host than it must.
  virtual std::optional<TerminalInput> read() = 0;
  // Whether Ctrl-C was pressed while not listening, since the last call.
  virtual bool take_interrupt() = 0;
  // The process is ending because of that Ctrl-C, and its parent should know.
  virtual void end_as_interrupted() = 0;

  // Takes over the whole terminal, until hide() brings back what it showed.
  virtual void show(const TerminalPicture& picture) = 0;
  virtual void hide() = 0;
};

// Null unless one of the standard streams is a terminal.
std::unique_ptr<Terminal> open_terminal();

}  // namespace dosx::platform
