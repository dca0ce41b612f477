#pragma once

#include <filesystem>
#include <variant>

#include "dosx/pc/devices/key_layout.h"
#include "dosx/pc/devices/mouse.h"
#include "dosx/platform/input.h"
#include "dosx/platform/result.h"

namespace dosx::frontend {

// A script, broken into the smallest things that are done and then waited for.
struct Script {
  struct Keys {
    std::vector<pc::KeyEvent> events;
  };
  // Its keys depend on whether DOS or Windows is to get it.
  struct Character {
    char16_t code;
  };
  struct Buttons {
    std::vector<platform::ButtonChange> changes;
  };
  struct Move {
    pc::Point target;
  };
  struct Pause {
    platform::Duration length;
  };
  struct AwaitIdle {};
  struct AwaitText {
    std::string text;  // Code page 437.
  };
  struct Screenshot {
    std::filesystem::path path;
  };
  struct Quit {
    uint8_t status;
  };
  using Action =
      std::variant<Keys, Character, Buttons, Move, Pause, AwaitIdle, AwaitText, Screenshot, Quit>;

  struct Step {
    size_t line;
    platform::Duration patience;
    Action action;
  };

  std::string name;
  std::vector<Step> steps;
};

// The error is one line that starts with the name and the line's number.
platform::Result<Script, std::string> parse_script(std::string_view saved_bytes, std::string name);
platform::Result<Script, std::string> load_script(const std::filesystem::path& path);

}  // namespace dosx::frontend
