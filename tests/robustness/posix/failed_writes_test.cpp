#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "installer/changes.h"
#include "tests/support/rig.h"

namespace dosx::test {
namespace {

namespace fs = std::filesystem;

// While it lasts, a write beyond the first `room` bytes of any file fails, even over bytes that
// exist.
class FullDisk {
 public:
  explicit FullDisk(rlim_t room = 4096) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit small{room, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  ~FullDisk() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }
  FullDisk(const FullDisk&) = delete;
  FullDisk& operator=(const FullDisk&) = delete;

 private:
  void (*handler_)(int);
  rlimit before_{};
};

struct SettingsWrite : testing::Test, Rig {
  SettingsWrite() {
    write_file(ini, before);
    install("unruly/profile.exe");
  }

  bool guest_writes() {
    EXPECT_TRUE(system().krnl16.start("C:\\PROFILE.EXE", {}));
    return system().machine.run().exit_code == 1;
  }
  void expect_only(std::string_view text) const {
    EXPECT_TRUE(read_file(ini) == text);
    EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 2);
  }

  const fs::path ini = folder / "big.ini";
  const std::string rest = "\r\nc=" + std::string(9000, 'x') + "\r\n";
  const std::string before = "[a]\r\nb=a value that is longer still" + rest;
};

TEST_F(SettingsWrite, AProfileKeepsItsNameAndItsPermissions) {
  constexpr fs::perms secret = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(ini, secret);
  EXPECT_TRUE(guest_writes());
  expect_only("[a]\r\nb=a longer value" + rest);
  EXPECT_EQ(fs::status(ini).permissions(), secret);
}

TEST_F(SettingsWrite, AProfileKeepsItsOtherNames) {
  const TempFolder other;
  fs::create_hard_link(ini, other / "link");
  EXPECT_TRUE(guest_writes());
  expect_only("[a]\r\nb=a longer value" + rest);
  EXPECT_TRUE(fs::equivalent(ini, other / "link"));
}

TEST_F(SettingsWrite, AProfileKeepsItsOwner) {
  if (chown(ini.c_str(), 1234, 5678) != 0) GTEST_SKIP() << "only root can give a file away";
  EXPECT_TRUE(guest_writes());
  struct stat status {};
  stat(ini.c_str(), &status);
  EXPECT_EQ(std::pair(status.st_uid, status.st_gid), std::pair(1234U, 5678U));
}

TEST_F(SettingsWrite, TheDraftOfAKilledProcessIsRemoved) {
  write_file(folder / "big.ini.dosx-0123abcd", "[a]");
  EXPECT_TRUE(guest_writes());
  expect_only("[a]\r\nb=a longer value" + rest);
}

TEST_F(SettingsWrite, SetupIsUndoneOnAFullDisk) {
  installer::Changes changes(folder / "record", [](const std::string&) {});
  changes.copy_file(ini, folder / "copy");
  changes.copy_file(ini, folder / "second");
  const bool undone = [&] {
    const FullDisk full(0);
    return changes.undo();
  }();
  EXPECT_TRUE(undone);
  expect_only(before);
}

TEST_F(SettingsWrite, AProfileStaysWholeOnAFullDisk) {
  const bool written = [this] {
    const FullDisk full;
    return guest_writes();
  }();
  EXPECT_FALSE(written);
  expect_only(before);
}

TEST_F(SettingsWrite, AProfileOnAReadOnlyDriveIsNotReplaced) {
  settings.drives['C'].read_only = true;
  EXPECT_FALSE(guest_writes());
  expect_only(before);
}

TEST_F(SettingsWrite, AFileThatSetupEditsStaysWholeOnAFullDisk) {
  const TempFolder records;
  installer::Changes changes(records / "record", [](const std::string&) {});
  const auto edit = [&] {
    const FullDisk full;
    changes.splice_file(ini, {0, 0, ";new\r\n"}, "a line");
  };
  EXPECT_THROW(edit(), std::runtime_error);
  expect_only(before);
}

}  // namespace
}  // namespace dosx::test
