#include "tests/shared_memory/member.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <stdexcept>
#include <utility>

namespace dosx::dpmi {

Member::Member(const std::string& group, const std::string& role) {
  const std::array<const char*, 4> words{DOSX_BINARY_DIR "/bin/group_member", group.c_str(),
                                         role.c_str(), nullptr};
  pid_t id = 0;
  if (posix_spawn(&id, words[0], nullptr, nullptr, const_cast<char**>(words.data()), environ) !=
      0) {
    throw std::runtime_error("cannot start group_member");
  }
  process_ = id;
}

bool Member::ends_well() {
  int status = -1;
  waitpid(static_cast<pid_t>(std::exchange(process_, 0)), &status, 0);
  return status == 0;
}

void Member::kill() {
  if (process_ == 0) return;
  ::kill(static_cast<pid_t>(process_), SIGKILL);
  ends_well();
}

}  // namespace dosx::dpmi
