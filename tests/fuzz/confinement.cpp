#include "tests/fuzz/confinement.h"

#include <fcntl.h>
#include <linux/landlock.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace dosx::fuzz {

bool confine_to(std::span<const std::filesystem::path> folders) {
  // Debian's headers are older than this right.
  constexpr uint64_t truncation = 1U << 14U;
  const long version =
      syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
  // The first version forbids every move between folders.
  if (version < 2) return false;
  const uint64_t changes = LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_REMOVE_DIR |
                           LANDLOCK_ACCESS_FS_REMOVE_FILE | LANDLOCK_ACCESS_FS_MAKE_DIR |
                           LANDLOCK_ACCESS_FS_MAKE_REG | LANDLOCK_ACCESS_FS_MAKE_SYM |
                           LANDLOCK_ACCESS_FS_REFER | (version > 2 ? truncation : 0);
  const landlock_ruleset_attr handled{.handled_access_fs = changes | LANDLOCK_ACCESS_FS_EXECUTE};
  const auto rules =
      static_cast<int>(syscall(SYS_landlock_create_ruleset, &handled, sizeof(handled), 0));
  bool done = rules >= 0;
  for (const std::filesystem::path& folder : folders) {
    const landlock_path_beneath_attr rule{changes, open(folder.c_str(), O_PATH | O_CLOEXEC)};
    done = done && syscall(SYS_landlock_add_rule, rules, LANDLOCK_RULE_PATH_BENEATH, &rule, 0) == 0;
    close(rule.parent_fd);
  }
  done = done && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         syscall(SYS_landlock_restrict_self, rules, 0) == 0;
  close(rules);
  return done;
}

}  // namespace dosx::fuzz
