#include "dosx/pc/devices/mouse.h"

#include "dosx/pc/bits.h"
#include "tests/pc/bare_pc.h"

namespace dosx::test {
namespace {

using pc::Point;
using platform::Button;

// A client of the BIOS that keeps a pointer as Windows does: it doubles all but slow motion.
class Ps2Mouse : public BarePc {
 protected:
  Ps2Mouse() {
    interrupt(0x10, {0x0012});
    const RealPtr handler = machine.stubs.add_host_call([this] { receive(); });
    machine.stubs.add_code({0xCB});
    machine.memory.write(buffer.linear(), uint8_t{0xEA});  // jmp far
    machine.memory.write(buffer.linear() + 1, handler);
    interrupt(0x15, {0xC207});
    interrupt(0x15, {.ax = 0xC200, .bx = 0x0100});
  }

  void receive() {
    const RealPtr frame = RealPtr::at(machine.cpu.segment(ss), get(sp)) + 4;
    const auto [unused, y, x, status] =
        machine.memory.read<std::array<uint16_t, 4>>(frame.linear());
    const auto distance = [](int count, bool negative) {
      const int motion = negative ? count - 256 : count;
      return std::abs(motion) > 1 ? 2 * motion : motion;
    };
    pointer = {std::clamp(pointer.x + distance(x, pc::has(status, 0x10)), 0, 639),
               std::clamp(pointer.y - distance(y, pc::has(status, 0x20)), 0, 479)};
    if (pc::has(status, 1)) dragged_over.push_back(pointer);
  }

  Point pointer{320, 240};
  std::vector<Point> dragged_over;
};

TEST_F(Ps2Mouse, ThePointerArrivesDespiteAccelerationAndAnUnknownStart) {
  for (const Point target : {Point{100, 400}, Point{639, 0}, Point{321, 17}}) {
    board.mouse().move_to(target);
    pass(1s);
    EXPECT_EQ(pointer, target);
  }
}

TEST_F(Ps2Mouse, ItFindsItsPlaceAgainButNeverDuringADrag) {
  board.mouse().move_to({50, 50});
  board.mouse().set_button(Button::left, true);
  pass(1s);
  board.mouse().lose_track();
  board.mouse().move_to({53, 51});
  board.mouse().set_button(Button::left, false);
  pass(1s);
  EXPECT_EQ(dragged_over, (std::vector<Point>{{50, 50}, {51, 50}, {52, 51}, {53, 51}}));
  pointer = {300, 300};
  board.mouse().move_to({60, 60});
  pass(1s);
  EXPECT_EQ(pointer, (Point{60, 60}));
}

TEST_F(Ps2Mouse, APointerHeldBackDuringADragCatchesUpAfterIt) {
  board.mouse().move_to({50, 50});
  board.mouse().set_button(Button::left, true);
  board.mouse().move_to({90, 50});
  pass(1s);
  pointer.x = 70;
  board.mouse().set_button(Button::left, false);
  board.mouse().move_to({91, 50});
  pass(1s);
  EXPECT_EQ(pointer, (Point{91, 50}));
}

TEST_F(Ps2Mouse, AResetSilencesIt) {
  interrupt(0x15, {0xC201});
  EXPECT_EQ(get(bx), 0x00AA);
  board.mouse().move_to({0, 0});
  pass(100ms);
  EXPECT_EQ(pointer, (Point{320, 240}));
  interrupt(0x15, {.ax = 0xC202, .bx = 0x0700});
  EXPECT_TRUE(carry());
  EXPECT_EQ(get(ah), 2);
}

class DosMouse : public BarePc {
 protected:
  DosMouse() {
    interrupt(0x33, {0});
    EXPECT_EQ(get(ax), 0xFFFF);
  }
  void click(Point place) {
    board.mouse().move_to(place);
    for (const bool down : {true, false}) board.mouse().set_button(Button::right, down);
    pass(50ms);
  }
};

TEST_F(DosMouse, ClicksAreCountedInTextCells) {
  click({9 * 10 + 4, 16 * 5 + 9});
  interrupt(0x33, {.ax = 5, .bx = 1});
  EXPECT_EQ(get(bx), 1);
  EXPECT_EQ((Point{get(cx), get(dx)}), (Point{80, 40}));
  interrupt(0x33, {.ax = 5, .bx = 1});
  EXPECT_EQ(get(bx), 0);
}

TEST_F(DosMouse, ThePointerStaysInItsRange) {
  interrupt(0x33, {.ax = 7, .cx = 200, .dx = 96});
  click({0, 0});
  interrupt(0x33, {3});
  EXPECT_EQ(get(cx), 96);
}

TEST_F(DosMouse, TheHandlerGetsOnlyItsEventsAndMayChangeRegisters) {
  // add [cs:20h], ax; mov bp, 1; retf
  machine.memory.write(buffer.linear(),
                       std::to_array<uint8_t>({0x2E, 0x01, 0x06, 0x20, 0x00, 0xBD, 1, 0, 0xCB}));
  interrupt(0x33, {.ax = 0x0C, .cx = 0x10});
  click({5, 5});
  EXPECT_EQ(peek(buffer.linear().value + 0x20), 0x10);
  EXPECT_EQ(get(bp), 0);
}

TEST_F(DosMouse, ThePointerIsDrawnOnlyWhileShown) {
  interrupt(0x10, {0x0013});
  click({100, 100});
  EXPECT_EQ(board.frame().at(102, 106), 0);
  interrupt(0x33, {1});
  EXPECT_EQ(board.frame().at(102, 106), 0xFFFFFF);
  interrupt(0x33, {3});
  EXPECT_EQ((Point{get(cx), get(dx)}), (Point{200, 100}));
}

}  // namespace
}  // namespace dosx::test
