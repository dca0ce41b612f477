#include "dosx/platform/sudden_exit.h"

#include <windows.h>

#include "dosx/platform/files.h"
#include "dosx/platform/paths.h"
#include "dosx/platform/process.h"

namespace dosx::platform {

// Files that the guest has open cannot go yet, so the next run removes those.
void catch_sudden_exits() {
  SetConsoleCtrlHandler(
      [](DWORD /*event*/) -> BOOL {
        remove_doomed_folder();
        return FALSE;
      },
      TRUE);
}

void remove_tree(const char* folder) {
  if (const auto names = is_link(to_path(folder)) ? FileError::denied : list_folder(folder)) {
    for (const std::string& name : *names) {
      const std::string path = folder + ('/' + name);
      static_cast<void>(set_file_flags(path, 0));
      if (!remove_file(path)) remove_tree(path.c_str());
    }
  }
  static_cast<void>(remove_folder(folder));
}

// Each user has a temporary folder of their own.
bool is_own_folder(const std::string& path) { return !is_link(to_path(path)) && list_folder(path); }

}  // namespace dosx::platform
