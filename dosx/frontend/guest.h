#pragma once

#include <functional>

namespace dosx::frontend {

// What the front end needs of the software in the machine, of which it knows nothing else.
struct Guest {
  // Whether keys go to Windows, and not to DOS or a DOS box.
  std::function<bool()> is_windows_in_front = [] { return false; };
  // Has Windows exit as its own menu would, asking each program. False if it cannot be asked now.
  std::function<bool()> ask_to_exit = [] { return false; };
  // While on, keys may stand in for a standard input that has nothing to give.
  std::function<void(bool on)> expect_keys = [](bool) {};
};

}  // namespace dosx::frontend
