#include "dosx/pc/video/screen.h"
#include "tests/pc/bare_pc.h"

namespace dosx::test {
namespace {

constexpr uint32_t window = 0xA0000;

class Planes : public BarePc {
 protected:
  Planes() { interrupt(0x10, {0x0012}); }
  void set(uint8_t index, uint8_t value) { out_indexed(0x3CE, index, value); }
  void map_mask(uint8_t planes) { out_indexed(0x3C4, pc::sequencer::map_mask, planes); }
  uint32_t& planes(uint32_t offset) { return board.screen().vga.memory.at(offset); }
  void latch(uint32_t bytes) {
    planes(0xFFFF) = bytes;
    peek(window + 0xFFFF);
  }
};

TEST_F(Planes, WriteModeZeroRotatesMasksAndForces) {
  latch(0xAAAAAAAA);
  set(pc::graphics::rotate, 4);
  set(pc::graphics::enable_set_reset, 0x3);
  set(pc::graphics::set_reset, 0x1);
  set(pc::graphics::bit_mask, 0x3F);
  map_mask(0x7);
  poke(window, 0x51);
  EXPECT_EQ(planes(0), 0x009580BF);
}

TEST_F(Planes, WriteModeOneCopiesTheLatches) {
  latch(0x12345678);
  set(pc::graphics::mode, 1);
  set(pc::graphics::bit_mask, 0);
  poke(window, 0);
  EXPECT_EQ(planes(0), 0x12345678);
}

TEST_F(Planes, WriteModeTwoSpreadsAColourThroughEachFunction) {
  latch(0x0F0F0F0F);
  set(pc::graphics::mode, 2);
  const std::array<uint32_t, 4> results{0x00FF00FF, 0x000F000F, 0x0FFF0FFF, 0x0FF00FF0};
  for (uint32_t function = 0; function < results.size(); ++function) {
    set(pc::graphics::rotate, low_byte(function << 3));
    poke(window, 5);
    EXPECT_EQ(planes(0), results[function]);
  }
}

TEST_F(Planes, WriteModeThreeTakesTheDataAsAMask) {
  latch(0x81818181);
  set(pc::graphics::mode, 3);
  set(pc::graphics::set_reset, 0x9);
  set(pc::graphics::bit_mask, 0xF0);
  poke(window, 0xCC);
  EXPECT_EQ(planes(0), 0xC10101C1);
}

TEST_F(Planes, ReadsSelectAPlaneOrCompareColours) {
  planes(0) = 0x00F0CCAA;
  set(pc::graphics::read_map, 1);
  EXPECT_EQ(peek(window), 0xCC);
  set(pc::graphics::mode, pc::graphics::compares);
  set(pc::graphics::colour_compare, 0x3);
  EXPECT_EQ(peek(window), 0x08);
  set(pc::graphics::colour_care, 0x3);
  EXPECT_EQ(peek(window), 0x88);
}

TEST_F(Planes, UnchainingMode13hKeepsThePixelsAndOpensAllMemory) {
  interrupt(0x10, {0x0013});
  poke(window + 6, 0x28);
  out_indexed(0x3C4, pc::sequencer::memory_mode, 0x06);
  set(pc::graphics::read_map, 2);
  EXPECT_EQ(peek(window + 4), 0x28);

  out_indexed(0x3D4, pc::crtc::underline, 0);
  out_indexed(0x3D4, pc::crtc::mode, 0xE3);
  out_indexed(0x3D4, pc::crtc::start_high, 0x80);
  map_mask(0x2);
  poke(window + 0x8000 + 80 + 2, 0x28);
  EXPECT_EQ(board.frame().at(9, 1), 0xFF0000);
  EXPECT_EQ(board.frame().at(8, 1), 0);
}

TEST_F(Planes, TextSurvivesAVisitToTheFontPlane) {
  interrupt(0x10, {0x0003});
  EXPECT_EQ(machine.memory.state(0xB8).kind, memory::PageKind::ram);
  poke(0xB8002, 'A');
  const auto select = [&](uint8_t mask, uint8_t memory_mode, uint8_t mode, uint8_t place) {
    map_mask(mask);
    out_indexed(0x3C4, pc::sequencer::memory_mode, memory_mode);
    set(pc::graphics::mode, mode);
    set(pc::graphics::miscellaneous, place);
  };
  select(0x4, 0x06, 0x00, 0x04);
  poke(window + 'A' * 32, 0x80);
  select(0x3, 0x02, 0x10, 0x0E);
  EXPECT_EQ(peek(0xB8002), 'A');
  EXPECT_EQ(board.frame().at(9, 0), 0xAAAAAA);
}

TEST_F(Planes, TheScreenSplitsAndPans) {
  planes(0) = 0x40404040;
  out_indexed(0x3D4, pc::crtc::line_compare, 99);
  out_indexed(0x3D4, pc::crtc::overflow, 0);
  out_indexed(0x3D4, pc::crtc::last_scan, 0);
  in(0x3DA);
  out(0x3C0, {0x20 | pc::attribute::panning, 1});
  const pc::Frame frame = board.frame();
  EXPECT_EQ(frame.height, 480) << "the other overflow bits are protected";
  EXPECT_EQ(frame.at(0, 0), 0xFFFFFF);
  EXPECT_EQ(frame.at(0, 100), 0xFFFFFF);
}

TEST_F(Planes, TheDacStepsThroughItsEntries) {
  out(0x3C8, {0xFF});
  out(0x3C9, {1, 2, 3, 0xFF, 0, 32});
  out(0x3C7, {0xFF});
  for (const int expected : {1, 2, 3, 63}) EXPECT_EQ(in(0x3C9), expected);
  EXPECT_EQ(board.frame().at(0, 0), 0xFF0082);
}

TEST_F(Planes, TheRetraceComesSixtyTimesASecond) {
  int retraces = 0;
  bool before = false;
  for (const auto end = clock.now() + 1s; clock.now() < end;) {
    const bool now = pc::has(in(0x3DA), 0x08);
    retraces += now && !before ? 1 : 0;
    before = now;
  }
  EXPECT_NEAR(retraces, 60, 1);
}

TEST_F(Planes, AnyRegisterValuesCanBeRendered) {
  uint32_t seed = 1;
  const auto random = [&] { return low_byte((seed = seed * 1103515245 + 12345) >> 16); };
  for (int round = 0; round < 40; ++round) {
    for (int i = 0; i < 3000; ++i)
      out(low_word(0x3B0U + random() % 0x30), {low_byte(random() >> i % 4)});
    poke(window + random() * 512U, random());
    const pc::Frame frame = board.frame();
    EXPECT_EQ(frame.pixels.size(), frame.width * frame.height);
    EXPECT_LE(board.screen().text().rows(), 256);
  }
}

}  // namespace
}  // namespace dosx::test
