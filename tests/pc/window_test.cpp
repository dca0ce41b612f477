#include "dosx/pc/devices/keyboard.h"
#include "tests/pc/attended_pc.h"

namespace dosx::test {
namespace {

using platform::Key;
using platform::KeyChange;

struct WindowState {
  std::deque<platform::WindowEvent> events;
  platform::Size size{1000, 600};
  pc::Frame shown;
  platform::LockKeys locks;
  int openings = 0;
  int raisings = 0;
  size_t rows_presented = 0;
  bool full_screen = false;
  uint32_t tone = 0;
};

struct FakeWindow final : platform::Window {
  explicit FakeWindow(WindowState& shared) : state(shared) { ++state.openings; }
  std::optional<platform::WindowEvent> next_event() override { return take_first(state.events); }
  platform::LockKeys lock_keys() override { return state.locks; }
  platform::Size size() override { return state.size; }
  void present(std::span<const uint32_t> pixels, int width, int first_row) override {
    state.shown.width = static_cast<uint32_t>(width);
    state.shown.pixels.resize(state.shown.width * static_cast<size_t>(state.size.height));
    std::ranges::copy(pixels, state.shown.pixels.begin() + first_row * width);
    state.rows_presented += pixels.size() / state.shown.width;
  }
  void bring_to_front() override { ++state.raisings; }
  void toggle_full_screen() override { state.full_screen = !state.full_screen; }
  void show_pointer(bool) override {}
  void sound(uint32_t hertz) override { state.tone = hertz; }

  WindowState& state;
};

class InWindow : public AttendedPc {
 protected:
  frontend::Frontend::Hosts with_window() {
    frontend::Frontend::Hosts result = hosts();
    result.open_window = [this] { return std::make_unique<FakeWindow>(window); };
    result.guest.ask_to_exit = [this] { return runs_windows && ++exit_requests > 0; };
    return result;
  }
  void open(uint8_t mode = 0x12) {
    interrupt(0x10, {mode});
    pass(100ms);
  }
  void send(std::initializer_list<platform::WindowEvent> events) {
    window.events.assign(events);
    pass(100ms);
  }

  WindowState window;
  bool runs_windows = false;
  int exit_requests = 0;
  frontend::Frontend front{machine, board, with_window()};
};

TEST_F(InWindow, ItOpensOnceAndOnlyForGraphics) {
  open(0x03);
  EXPECT_EQ(window.openings, 0);
  for (const int mode : {0x13, 0x03, 0x12}) open(static_cast<uint8_t>(mode));
  EXPECT_EQ(window.openings, 1);
}

TEST_F(InWindow, ThePictureKeepsItsShapeAndOnlyEdgesAreMixed) {
  open(0x13);
  poke(0xA0000, 0x0F);
  pass(100ms);
  // A pixel is two and a half wide and three high, after a bar of 100.
  const auto row = std::span(window.shown.pixels).subspan(2 * 1000 + 99, 5);
  EXPECT_EQ(std::vector(row.begin(), row.end()),
            (std::vector<uint32_t>{0, 0xFFFFFF, 0xFFFFFF, 0x7F7F7F, 0}));
  EXPECT_EQ(window.shown.at(100, 3), 0);
}

TEST_F(InWindow, OnlyChangedRowsArePresented) {
  open();
  window.rows_presented = 0;
  pass(1s);
  EXPECT_EQ(window.rows_presented, 0);
  poke(0xA0000 + 80 * 100, 0xFF);
  pass(100ms);
  EXPECT_GE(window.rows_presented, 1);
  EXPECT_LE(window.rows_presented, 3);
}

TEST_F(InWindow, ThePointerLandsOnTargetAtAnySize) {
  open();
  interrupt(0x33, {0});
  for (const auto& [size, move] :
       {std::pair{platform::Size{1000, 600}, platform::PointerMove{350, 125}},
        {{1280, 1200}, {401, 321}}}) {
    window.size = size;
    send({platform::Exposure{}, platform::PointerMove{0, 0}});
    send({move});
    interrupt(0x33, {3});
    EXPECT_EQ(get(cx), 200);
    EXPECT_EQ(get(dx), 100);
  }
}

TEST_F(InWindow, KeysArriveAndNoneSticksWhenFocusGoes) {
  open();
  window.locks.num = true;
  send({KeyChange{Key::keypad_7, true}, KeyChange{Key::left_alt, true}});
  EXPECT_EQ(read_key(), 0x4737);
  EXPECT_EQ(data.get(&pc::BiosData::shift_state), 0x28);
  send({platform::FocusChange{false}});
  EXPECT_EQ(data.get(&pc::BiosData::shift_state), 0x20);
}

TEST_F(InWindow, ControlAltEnterIsForFullScreen) {
  open();
  send({KeyChange{Key::left_control, true}, KeyChange{Key::left_alt, true},
        KeyChange{Key::enter, true}});
  EXPECT_TRUE(window.full_screen);
  EXPECT_FALSE(board.console().peek_key());
}

TEST_F(InWindow, ClosingAsksFirst) {
  open();
  send({platform::CloseRequest{}});
  EXPECT_EQ(window.shown.at(110, 205), 0xAA0000);
  send({KeyChange{Key::escape, true}});
  EXPECT_EQ(window.shown.at(110, 205), 0);
  EXPECT_FALSE(board.console().peek_key());
  // The key with Y on it is in Z's place on a German keyboard.
  window.events = {platform::CloseRequest{}, KeyChange{Key{0x2C}, true, 'Y'}};
  EXPECT_EQ(machine.run(clock.now() + 1s).exit_code, 130);
}

TEST_F(InWindow, NoNumberOfClosesIsAnAnswer) {
  open();
  window.events.assign(5, platform::CloseRequest{});
  window.events.emplace_back(KeyChange{Key{0x2C}, true, 'Z'});
  EXPECT_EQ(machine.run(clock.now() + 1s).kind, pc::Outcome::Kind::timed_out);
  EXPECT_EQ(window.raisings, 5);
}

TEST_F(InWindow, WindowsIsAskedToExitBeforeTheUserIsAsked) {
  runs_windows = true;
  open();
  send({platform::CloseRequest{}});
  EXPECT_EQ(window.shown.at(110, 205), 0);
  send({platform::CloseRequest{}});
  EXPECT_EQ(window.shown.at(110, 205), 0xAA0000);
  EXPECT_EQ(exit_requests, 1);
}

TEST_F(InWindow, TheSpeakerIsHeard) {
  open();
  out(0x43, {0xB6});
  out(0x42, {0x97, 0x0A});
  out(0x61, {3});
  EXPECT_EQ(window.tone, 440);
}

}  // namespace
}  // namespace dosx::test
