#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/process.h"

namespace dosx::test {
namespace {

// A real SDL window, on an X server of the test's own.
class RealWindow : public testing::Test {
 protected:
  void SetUp() override {
    if (is_under_wine()) GTEST_SKIP() << "the shared Wine server has no display";
    server_.emplace(std::vector<std::string>{"Xvfb", "-displayfd", "1", "-nolisten", "tcp",
                                             "-noreset", "-screen", "0", "1400x1000x24"},
                    folder_.path());
    ASSERT_TRUE(eventually([&] { return server_->output_so_far().ends_with('\n'); }));
    display_ = fmt::format("DISPLAY=:{}", std::stoi(server_->output_so_far()));
    const std::string name = "a\x1B[2J\n.com";
    write_file(folder_ / name, read_file(guest_path("pc/pointer.com")));
    guest_.emplace(on_display(dosx_command({"--timeout", "100", name})), folder_.path());
    ASSERT_TRUE(eventually([&] {
      window = xdotool({"search", "--onlyvisible", "--name", "dosx"});
      return !window.empty();
    }));
    window.pop_back();
    ASSERT_TRUE(reports("FFFF "));
  }

  void TearDown() override {
    guest_.reset();
    // Only a server that is asked to end removes its socket.
    if (server_) server_->terminate();
    if (server_) server_->wait();
  }

  std::string xdotool(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), "xdotool");
    return Process(on_display(arguments), folder_.path()).wait().output;
  }
  bool reports(const std::string& text) {
    return eventually([&] { return guest_->output_so_far().ends_with(text); });
  }
  // Clicks until the guest reports `text`, since the window takes a while to notice a new size.
  bool click_gives(int x, int y, const std::string& text) {
    return eventually([&] {
      xdotool({"mousemove", "--window", window, "1", "1", "mousemove", "--window", window,
               std::to_string(x), std::to_string(y), "click", "1", "sleep", "0.2"});
      return guest_->output_so_far().ends_with(text);
    });
  }

  std::string window;

 private:
  std::vector<std::string> on_display(std::vector<std::string> command) const {
    command.insert(command.begin(), {"env", display_, "SDL_VIDEODRIVER=x11"});
    return command;
  }

  TempFolder folder_;
  std::string display_;
  std::optional<Process> server_;
  std::optional<Process> guest_;
};

TEST_F(RealWindow, ItsTitleHasNoControlCharacters) {
  EXPECT_EQ(xdotool({"getwindowname", window}), "a\\x1B[2J\\x0A.com - dosx\n");
}

TEST_F(RealWindow, ClicksLandOnTargetAtTwoSizesAndKeysArrive) {
  xdotool({"windowmove", window, "0", "0", "windowsize", window, "1280", "960"});
  EXPECT_TRUE(click_gives(600, 400, "012C 00C8 "));
  xdotool({"windowsize", window, "840", "480"});
  EXPECT_TRUE(click_gives(356, 16, "0100 0010 "));
  xdotool({"windowfocus", "--sync", window, "key", "shift+a", "F11", "Left"});
  EXPECT_TRUE(reports("1E41 8500 4BE0 "));
}

}  // namespace
}  // namespace dosx::test
