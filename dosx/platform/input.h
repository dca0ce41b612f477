#pragma once

#include <variant>

#include "dosx/platform/key.h"

// What the user does at a terminal or a window.
namespace dosx::platform {

// A whole keystroke, which is all that a terminal reports.
struct Typed {
  std::variant<char16_t, Key> what;
  bool shift = false;
  bool control = false;
  bool alt = false;
  bool operator==(const Typed&) const = default;
};

struct KeyChange {
  Key key;
  bool down;
  char letter = 0;  // From A to Z, if that is on the key in the host's layout.
};

// In the cells of a terminal, or the pixels of a window.
struct PointerMove {
  int x;
  int y;
  bool operator==(const PointerMove&) const = default;
};

struct ButtonChange {
  Button button;
  bool down;
  bool operator==(const ButtonChange&) const = default;
};

struct Size {
  int width = 0;
  int height = 0;
  bool operator==(const Size&) const = default;
};

}  // namespace dosx::platform
