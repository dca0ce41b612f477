#pragma once

#include "dosx/frontend/transcript.h"
#include "dosx/pc/board.h"
#include "dosx/platform/terminal.h"

namespace dosx::frontend {

// The status of a run that the user broke off, as a shell reports Ctrl-C.
inline constexpr uint8_t interrupted_status = 130;

// Joins the guest's text screen and keyboard to a terminal. It leaves the terminal's modes and its
// typed-ahead input alone until the guest asks for keys or draws on the screen.
class TerminalLink final : public pc::Peripheral {
 public:
  TerminalLink(pc::Machine& machine, pc::Board& board, platform::Terminal& terminal);

  // A window has taken over the picture and the keyboard.
  void give_way();
  bool is_full_screen() const { return full_screen_; }
  void finish(const pc::Outcome& outcome);
  platform::Duration advance(platform::Duration now) override;

 private:
  bool is_asking(platform::Duration now);
  bool is_listening(platform::Duration now) const;
  bool has_unread_keys();
  void mirror();
  bool forward_input(platform::Duration now);
  void type(platform::Typed typed, platform::Duration now);
  void press_control_c(platform::Duration now);
  void end_run();

  pc::Machine& machine_;
  pc::Board& board_;
  platform::Terminal& terminal_;
  Transcript transcript_;
  platform::Duration next_{};
  platform::Duration next_sample_ = std::chrono::milliseconds(100);
  platform::Duration last_input_{};
  std::optional<platform::Duration> last_request_;
  std::optional<platform::Duration> unread_control_c_;
  uint64_t requests_ = 0;
  uint32_t control_c_run_ = 0;
  bool has_window_ = false;
  bool full_screen_ = false;
  bool has_typed_ = false;
  bool interrupted_ = false;
};

}  // namespace dosx::frontend
