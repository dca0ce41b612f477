#include "dosx/platform/sudden_exit.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <string_view>

#include "dosx/platform/posix/signals.h"

namespace dosx::platform {
namespace {

// System calls alone, with no heap, since it runs in signal handlers.
void remove_tree_at(int parent, const char* name, int depth) {
  constexpr int deepest = 256;
  const int folder = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (folder < 0) return;
  alignas(dirent64) std::array<char, 2 * sizeof(dirent64)> buffer{};
  for (ssize_t size = 0; (size = getdents64(folder, buffer.data(), buffer.size() / 2)) > 0;) {
    for (const char* next = buffer.data(); next < buffer.data() + size;) {
      const auto* entry = reinterpret_cast<const dirent64*>(next);
      next += entry->d_reclen;
      const std::string_view each = entry->d_name;
      if (each == "." || each == ".." || unlinkat(folder, entry->d_name, 0) == 0) continue;
      if (depth < deepest) remove_tree_at(folder, entry->d_name, depth + 1);
    }
  }
  close(folder);
  unlinkat(parent, name, AT_REMOVEDIR);
}

}  // namespace

void obey_signal(int number) {
  if (number != SIGTSTP) remove_doomed_folder();
  set_handler(number, SIG_DFL);
  raise(number);
}

void catch_sudden_exits() {
  for (const int number : ending_signals) set_handler(number, obey_signal);
  set_handler(SIGINT, obey_signal);
}

void remove_tree(const char* folder) { remove_tree_at(AT_FDCWD, folder, 0); }

bool is_own_folder(const std::string& path) {
  struct stat status {};
  return lstat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid();
}

}  // namespace dosx::platform
