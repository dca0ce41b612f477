#include "tests/pc/attended_pc.h"
#include "tests/support/files.h"

namespace dosx::test {
namespace {

using namespace std::string_view_literals;

class Scripted : public AttendedPc {
 protected:
  void play(std::string_view text) {
    frontend::Frontend::Hosts with_script = hosts();
    with_script.script = *frontend::parse_script(text, "s");
    with_script.guest.is_windows_in_front = [this] { return runs_windows; };
    front = std::make_unique<frontend::Frontend>(machine, board, std::move(with_script));
  }
  pc::Outcome rest(platform::Duration time = 100s) {
    machine.jump(place({0xF4, 0xEB, 0xFD}));  // hlt; jmp back
    return machine.run(clock.now() + time);
  }

  bool runs_windows = false;
  std::unique_ptr<frontend::Frontend> front;
};

TEST_F(Scripted, TypesTextAndPressesKeys) {
  play(
      "type C:\\é #\ntype \"\\\"\\n\" # comment\nKEY Ctrl+F9 alt-x +\nhold shift\nkey f1\nrelease "
      "shift\nkey f1");
  for (const int expected : {0x2E43, 0x273A, 0x2B5C, 0x0082, 0x3920, 0x0423, 0x2822, 0x1C0D, 0x6600,
                             0x2D00, 0x0D2B, 0x5400, 0x3B00}) {
    EXPECT_EQ(read_key(), expected);
  }
}

TEST_F(Scripted, TypesWindowsOwnCharactersOnlyForWindows) {
  runs_windows = true;
  play("type é©\nwait 1s\ntype ©");
  // The BIOS here takes the digits for a code of its own.
  EXPECT_EQ(read_key(), 0xE9);
  EXPECT_EQ(read_key(), 0xA9);
  runs_windows = false;
  EXPECT_EQ(rest().exit_code, 125);
  EXPECT_EQ(data.get(&pc::BiosData::shift_state), 0);
  EXPECT_EQ(messages, "dosx: s:3: the code page of DOS, 437, has no character U+00A9\n");
}

TEST_F(Scripted, IsReadAsEditorsSaveIt) {
  for (const std::string_view saved :
       {"\xEF\xBB\xBFquit 7\r\n\x1A"sv, "\xFF\xFEq\0u\0i\0t\0 \0007\0\r\0\n\0"sv,
        "# caf\xE9\r\r\tQuit\t7  "sv}) {
    const auto script = frontend::parse_script(saved, "s");
    ASSERT_TRUE(script) << script.error();
    EXPECT_EQ(std::get<frontend::Script::Quit>(script->steps.at(0).action).status, 7);
  }
}

TEST_F(Scripted, AMistakeIsNamedWithItsLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"clik 1 2", "did you mean click?"},
      {"click 1", "expected a Y coordinate"},
      {"click 1 2 3", "more than click takes"},
      {"move -1 2", "not \"-1\""},
      {"key entre", "did you mean ENTER?"},
      {"key ctrl+", "a key must follow"},
      {"wait 500", "such as 2s or 500ms"},
      {"type \"open", "no closing quote"},
      {"type \"C:\\DOS\"", "double it"},
      {"type 中", "U+4E2D"},
      {"wait text €", "U+20AC"},
      {"type “a”", "straight"},
      {"type caf\xE9", "save the file as UTF-8"},
      {"quit 256", "0 to 255"},
      {"screenshot no/such/s.png", "no folder"}};
  for (const auto& [line, advice] : cases) {
    const auto script = frontend::parse_script("# first\n" + line, "s");
    ASSERT_FALSE(script) << line;
    EXPECT_TRUE(script.error().starts_with("s:2: ")) << script.error();
    EXPECT_NE(script.error().find(advice), std::string::npos) << script.error();
  }
}

TEST_F(Scripted, WaitsForTextThenForATime) {
  play("wait text Ready\nwait 1.5s\nquit 3");
  EXPECT_EQ(rest(5s).kind, pc::Outcome::Kind::timed_out);
  draw(70, 24, "Ready");
  EXPECT_EQ(rest(1400ms).kind, pc::Outcome::Kind::timed_out);
  EXPECT_EQ(rest(200ms).exit_code, 3);
}

TEST_F(Scripted, ABusyGuestIsNotIdle) {
  play("patience 1s\nwait idle\nquit 3");
  machine.jump(place({0xCD, 0x11, 0xEB, 0xFC}));  // int 11h; jmp back
  EXPECT_EQ(machine.run().exit_code, 124);
  EXPECT_EQ(messages, "dosx: s:2: the guest did not become idle within 1 s\n");
}

TEST_F(Scripted, DragsAndTakesAScreenshot) {
  const TempFolder folder;
  interrupt(0x10, {0x0012});
  interrupt(0x33, {0});
  play("drag 10,20 300,40 500 60\nwait idle\nscreenshot " + (folder / "a b.png").string() +
       "\nquit");
  EXPECT_EQ(rest().kind, pc::Outcome::Kind::exited);
  interrupt(0x33, {5});
  EXPECT_EQ(make_dword(get(cx), get(dx)), make_dword(10, 20));
  interrupt(0x33, {6});
  EXPECT_EQ(make_dword(get(cx), get(dx)), make_dword(500, 60));
  EXPECT_EQ(read_file(folder / "a b.png"), pc::encode_png(board.frame()));
}

TEST_F(Scripted, AClickOffTheScreenEndsTheRun) {
  play("click 720 0");
  EXPECT_EQ(rest().exit_code, 125);
  EXPECT_EQ(messages, "dosx: s:1: 720,0 is outside the screen, which is 720 by 400\n");
}

TEST_F(Scripted, AnEarlyEndNamesTheFirstLineUndone) {
  play("wait 10s\nwait text never");
  front->finish(rest(1s));
  EXPECT_EQ(messages, "dosx: s:2: the run ended before this line was done\n");
}

}  // namespace
}  // namespace dosx::test
