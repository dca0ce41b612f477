#pragma once

#include "dosx/frontend/piped_keys.h"
#include "dosx/frontend/script_player.h"
#include "dosx/frontend/terminal_link.h"
#include "dosx/frontend/window_link.h"

namespace dosx::frontend {

// Everything between the user and the guest's screen, keyboard and mouse.
class Frontend {
 public:
  struct Hosts {
    platform::Streams& streams;
    // Writes to standard error, which is also where console text goes if there is no terminal.
    std::function<void(std::string_view utf8)> write_error;
    platform::Terminal* terminal = nullptr;
    WindowLink::Opener open_window;  // Empty for no window.
    std::optional<Script> script;
    Guest guest;
  };

  // The machine must not run once this is gone.
  Frontend(pc::Machine& machine, pc::Board& board, Hosts hosts);

  // One of dosx's own messages. It is held back while it would be lost in a full-screen picture.
  void say(std::string_view line);
  // Gives the terminal back, with the text that the guest left on its screen.
  void finish(const pc::Outcome& outcome);

 private:
  void give_way_to_window();

  std::function<void(std::string_view)> write_error_;
  bool errors_reach_terminal_;
  std::string held_messages_;
  std::optional<TerminalLink> terminal_;
  std::optional<Transcript> transcript_;
  std::optional<PipedKeys> piped_keys_;
  std::optional<WindowLink> window_;
  std::optional<ScriptPlayer> script_;
};

}  // namespace dosx::frontend
