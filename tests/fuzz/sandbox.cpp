#include "tests/fuzz/sandbox.h"

#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <system_error>

namespace dosx::fuzz {

namespace fs = std::filesystem;

Sandbox::Sandbox() : watcher_(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {
  fs::create_directory(drive());
  fs::create_directory(temporary());
  test::write_file(read_only_drive() / "kept.txt", "kept\r\n");
  test::write_file(root_ / "outside/secret.txt", "secret\r\n");
  constexpr uint32_t names = IN_CREATE | IN_DELETE | IN_MOVE;
  if (inotify_add_watch(watcher_, root_.c_str(), names) < 0 ||
      inotify_add_watch(watcher_, read_only_drive().c_str(), names | IN_MODIFY | IN_ATTRIB) < 0 ||
      inotify_add_watch(watcher_, (root_ / "outside").c_str(), IN_ALL_EVENTS) < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot watch the sandbox");
  }
}

Sandbox::~Sandbox() { close(watcher_); }

void Sandbox::empty_drive() const {
  for (const fs::directory_entry& entry : fs::directory_iterator(drive())) fs::remove_all(entry);
}

void Sandbox::furnish_drive() const {
  test::write_file(drive() / "a.txt", "one\r\ntwo\r\n");
  test::write_file(drive() / "sub/A long name.text", "three\r\n\x1A");
  test::write_file(drive() / "exit.com", "\xB8\x07\x4C\xCD\x21");  // mov ax, 4C07h; int 21h
  fs::create_directory_symlink("../outside", drive() / "out");
  fs::create_symlink("../../outside/secret.txt", drive() / "sub/leak.txt");
}

bool Sandbox::was_breached() const {
  std::array<char, 0x1000> events;
  bool any = false;
  while (read(watcher_, events.data(), events.size()) > 0) any = true;
  return any;
}

}  // namespace dosx::fuzz
