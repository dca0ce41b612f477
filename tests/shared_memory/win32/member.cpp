#include "tests/shared_memory/member.h"

#include <process.h>
#include <windows.h>

#include <stdexcept>
#include <utility>

namespace dosx::dpmi {

Member::Member(const std::string& group, const std::string& role)
    : process_(_spawnl(_P_NOWAIT, DOSX_BINARY_DIR "/bin/group_member.exe", "group_member",
                       group.c_str(), role.c_str(), nullptr)) {
  if (process_ == -1) throw std::runtime_error("cannot start group_member");
}

bool Member::ends_well() {
  int status = -1;
  _cwait(&status, std::exchange(process_, 0), _WAIT_CHILD);
  return status == 0;
}

void Member::kill() {
  if (process_ == 0) return;
  TerminateProcess(reinterpret_cast<HANDLE>(process_), 1);
  ends_well();
}

}  // namespace dosx::dpmi
