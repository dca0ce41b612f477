#include <unistd.h>

#include <filesystem>

#include "dosx/platform/shared_region.h"
#include "tests/shared_memory/fixture.h"
#include "tests/support/files.h"

namespace dosx::dpmi {
namespace {

namespace fs = std::filesystem;

class GroupFile : public Machines {
 protected:
  fs::path file = "/dev/shm/" + platform::shared_object_name(std::to_string(geteuid()), name);
};

TEST_F(GroupFile, ExistsFromTheFirstBlockUntilTheLastMachineLeaves) {
  auto first = std::make_unique<SharedGroup>(name, test_limit);
  auto second = std::make_unique<SharedGroup>(name, test_limit);
  EXPECT_FALSE(fs::exists(file));
  ASSERT_TRUE(first->attach("x", 1) && second->attach("x", 1));
  first.reset();
  EXPECT_EQ(fs::status(file).permissions(), fs::perms::owner_read | fs::perms::owner_write);
  second.reset();
  EXPECT_FALSE(fs::exists(file));
}

TEST_F(GroupFile, OneThatOthersCouldOpenIsRefused) {
  test::write_file(file, "kept");
  fs::permissions(file, fs::perms::others_read, fs::perm_options::add);
  EXPECT_EQ(outcome(a.attach("x", 1)), SharedError::group_unavailable);
  EXPECT_NE(a.problem().find("not private"), std::string::npos) << a.problem();
  EXPECT_EQ(test::read_file(file), "kept");
  fs::remove(file);
}

TEST_F(GroupFile, MachinesThatComeAndGoTogetherAlwaysMeet) {
  std::atomic<int> inside = 0;
  const auto visit = [&] {
    for (int i = 0; i < 100; ++i) {
      SharedGroup group(name, test_limit);
      wait_for_exclusive(group, attach_board(group).id);
      EXPECT_EQ(++inside, 1);
      std::this_thread::yield();
      --inside;
    }
  };
  std::thread other(visit);
  visit();
  other.join();
  EXPECT_FALSE(fs::exists(file));
}

}  // namespace
}  // namespace dosx::dpmi
