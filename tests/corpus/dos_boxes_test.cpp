// Switching between the DOS boxes of Windows 3.1.

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "tests/corpus/windows_drive.h"

namespace dosx::test {
namespace {

// TPX is a 16-bit client, bash a 32-bit one, and the prompt is built in. Each is given a letter at
// every visit, and in the end must have kept them all.
struct DosBoxes : Windows31 {
  static constexpr std::array<char, 3> initials{'t', 'b', 'm'};  // In the task list.

  static std::string run_box(std::string_view program, std::string_view ready) {
    return fmt::format("key alt+f r\nwait idle\ntype {}\nkey enter\nwait text {}\nwait idle\n",
                       program, ready);
  }
  // Windows lists a box only some time after it has been left, so the list is opened twice.
  static std::string switch_to(char initial, bool from_box = true) {
    return fmt::format("{}key ctrl+esc\nwait idle\nkey {} enter\nwait idle\n",
                       from_box ? "key ctrl+esc\nwait idle\nkey esc\nwait idle\n" : "", initial);
  }

  void visit_at_random(uint32_t seed, const std::string& kernel) {
    std::string script = "patience 30s\nwait idle\n" + run_box("C:\\TP\\TPX.EXE", "F1 Help") +
                         "key enter\n" + switch_to('p') + run_box("C:\\BASH.EXE", "bash") +
                         "type \"echo >c:/b.txt \"\n" + switch_to('p') +
                         run_box("DOSPRMPT.PIF", "C:\\") + "type \"echo>c:\\\\m.txt \"\n";
    std::mt19937 random(seed);
    std::array<std::string, 3> typed{"x", "x", "x"};
    std::array<size_t, 3> order{0, 1, 2};
    std::ranges::shuffle(order, random);
    for (const char initial : initials) script += switch_to(initial) + "type x\n";
    for (char letter = 'a'; letter < 'a' + 20; ++letter) {
      const size_t box = random() % initials.size();
      typed[box] += letter;
      script += switch_to(initials[box]) + fmt::format("type {}\n", letter);
    }
    // TPX's extender stays resident for a while, so Windows takes it for a pop-up program.
    for (const size_t box : order) {
      script += switch_to(initials[box], box == order[0]);
      script += box == 0 ? "key f2\nwait idle\ntype \"c:\\\\t.txt\\n\"\nwait idle\nkey alt+x\n"
                           "wait text POP-UP\nwait idle\nkey ctrl+c\nwait idle\n"
                         : "type \"\\nexit\\n\"\nwait idle\n";
    }
    script += switch_to('p', false) + "key alt+f4\nwait idle\nkey enter\nwait 20s\nquit 9";
    const Finished finished =
        run_script(script, {"--set", "windows.kernel=" + kernel, "--windows", "WINDOWS"});
    ASSERT_EQ(finished.status, 0) << finished.error;
    EXPECT_EQ(finished.error.find("dosx:"), std::string::npos) << finished.error;
    const std::array<const char*, 3> files{"T.TXT", "b.txt", "m.txt"};
    for (size_t box = 0; box < files.size(); ++box) {
      const std::string text = read_file(drive / files[box]);
      EXPECT_EQ(text.substr(0, text.find_last_not_of("\r\n") + 1).substr(text.find('x')),
                typed[box]);
      fs::remove(drive / files[box]);
    }
  }
};

TEST_F(DosBoxes, ThreeSurviveTwentySwitchesAndCloseInAnyOrder) {
  const auto pascal = corpus_folder("tp7");
  const auto bash = corpus_folder("djgpp/bin/bash.exe");
  if (!pascal || !bash) GTEST_SKIP() << "DOSX_CORPUS lacks tp7 or djgpp";
  fs::copy(*pascal, drive / "TP", fs::copy_options::recursive);
  fs::copy(*bash, drive.path());
  visit_at_random(1, "krnl386");
  visit_at_random(2, "krnl286");
}

}  // namespace
}  // namespace dosx::test
