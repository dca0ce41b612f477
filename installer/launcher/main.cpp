// dosxw.exe: runs dosx.exe from a shortcut or from Explorer without showing a console.

#include "dosx/platform/programs.h"

int main() {
  namespace platform = dosx::platform;
  constexpr int timed_out = 124;  // The statuses above it are dosx's own failures.
  return platform::run_without_console(platform::own_program().replace_filename("dosx.exe"),
                                       timed_out);
}
