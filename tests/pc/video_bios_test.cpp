#include <set>

#include "dosx/pc/video/font.h"
#include "dosx/pc/video/screen.h"
#include "tests/pc/bare_pc.h"

namespace dosx::test {
namespace {

class Video : public BarePc {
 protected:
  void call(Arguments arguments) { ASSERT_TRUE(interrupt(0x10, arguments)); }
  std::string line(uint32_t row) { return board.screen().text().line(row); }
};

TEST_F(Video, TheTeletypeWrapsScrollsAndTellsTheListener) {
  std::string heard;
  board.set_text_listener([&](std::string_view text) { heard += text; });
  call({.ax = 0x0200, .dx = 0x184E});
  board.console().write("abcx\b");
  call({0x0E00 + 'd'});
  EXPECT_EQ(line(23), std::string(78, ' ') + "ab");
  EXPECT_EQ(line(24), "cd");
  EXPECT_EQ(board.screen().text().cursor, (pc::CellPosition{2, 24}));
  EXPECT_EQ(heard, "abcx\bd");
}

TEST_F(Video, AWindowScrollsInsideItsEdges) {
  board.console().write("abc\r\ndef\r\nghi");
  call({.ax = 0x0701, .bx = 0x1E00, .cx = 0x0001, .dx = 0x0201});
  EXPECT_EQ(line(0) + line(1) + line(2), "a cdbfgei");
  EXPECT_EQ(peek(0xB8003), 0x1E);
}

TEST_F(Video, PagesHaveTheirOwnTextAndCursor) {
  machine.memory.write_string(buffer.linear(), "hi");
  call({.ax = 0x1301, .bx = 0x0170, .cx = 2, .dx = 0x0102});
  EXPECT_EQ(line(1), "");
  call({0x0501});
  EXPECT_EQ(line(1), "  hi");
  call({.ax = 0x0300, .bx = 0x0100});
  EXPECT_EQ(get(dx), 0x0104);
}

TEST_F(Video, TheSmallFontGivesFiftyOrFortyThreeRows) {
  call({0x1112});
  EXPECT_EQ(board.screen().text().rows(), 50);
  call({.ax = 0x1201, .bx = 0x30});
  call({0x0003});
  call({0x1112});
  call({0x1130});
  EXPECT_EQ(get(dl), 42);
  EXPECT_EQ(get(cx), 8);
}

TEST_F(Video, EveryGraphicsModeDrawsPixelsAndText) {
  struct Case {
    uint8_t mode;
    uint32_t width, height, colour;
  };
  for (const Case& each : std::vector<Case>{{0x04, 320, 200, 0x55FFFF},
                                            {0x06, 640, 200, 0xFFFFFF},
                                            {0x0D, 320, 200, 0x0000AA},
                                            {0x0E, 640, 200, 0x0000AA},
                                            {0x10, 640, 350, 0x0000AA},
                                            {0x11, 640, 480, 0xFFFFFF},
                                            {0x12, 640, 480, 0x0000AA},
                                            {0x13, 320, 200, 0x0000AA}}) {
    SCOPED_TRACE(each.mode);
    call({each.mode});
    call({.ax = 0x0C01, .cx = 301, .dx = 101});
    const pc::Frame frame = board.frame();
    EXPECT_EQ(frame.width, each.width);
    EXPECT_EQ(frame.height, each.height);
    EXPECT_EQ(frame.at(301, 101), each.colour);
    EXPECT_EQ(std::ranges::count(frame.pixels, 0), frame.pixels.size() - 1);
    call({.ax = 0x0D00, .cx = 301, .dx = 101});
    EXPECT_EQ(get(al), 1);

    call({.ax = 0x0200, .dx = 0x0100});
    call({.ax = 0x0900 + 0x82, .bx = 1, .cx = 1});
    call({.ax = 0x0601, .dx = 0x0404});
    call({0x0200});
    call({0x0800});
    EXPECT_EQ(get(al), 0x82);
  }
}

TEST_F(Video, AnUnknownModeIsNamedAndChangesNothing) {
  call({0x006A});
  call({0x0F00});
  EXPECT_EQ(get(ax), 0x5003);
  EXPECT_EQ(messages, "dosx: video mode 6Ah is not supported\n");
}

TEST_F(Video, ColoursGoThroughThePaletteAndTheDac) {
  call({.ax = 0x1000, .bx = 0x2100});
  call({.ax = 0x1010, .bx = 0x21, .cx = 0x003F, .dx = 0x3F00});
  EXPECT_EQ(board.frame().at(100, 100), 0xFF00FF);
  call({.ax = 0x1017, .bx = 0x21, .cx = 1});
  EXPECT_EQ(machine.memory.read<pc::DacEntry>(buffer.linear()), (pc::DacEntry{63, 0, 63}));
}

TEST_F(Video, ReportsAVgaAndItsState) {
  call({0x1A00});
  EXPECT_EQ(make_word(get(al), get(bl)), 0x1A08);
  call({0x0012});
  call({0x1B00});
  EXPECT_EQ(peek(buffer.linear().value + 0x04), 0x12);
  EXPECT_EQ(peek(buffer.linear().value + 0x22), 30);
  EXPECT_EQ(peek(buffer.linear().value + 0x27), 16);
}

TEST_F(Video, ASavedStateComesBack) {
  board.console().write("kept");
  const pc::Frame before = board.frame();
  call({.ax = 0x1C01, .cx = 7});
  call({0x0093});
  call({.ax = 0x1C02, .cx = 7});
  EXPECT_TRUE(board.frame() == before);
  EXPECT_EQ(board.console().column(), 4);
}

TEST_F(Video, AFrameIsEncodedAsPng) {
  EXPECT_EQ(pc::encode_png(board.frame()).substr(1, 3), "PNG");
}

TEST(Fonts, EveryVisibleCharacterHasItsOwnGlyph) {
  for (const uint32_t height : {8U, 14U, 16U}) {
    std::set<std::vector<uint8_t>> seen;
    for (size_t character = 1; character < 255; ++character) {
      const auto glyph = pc::font_bytes(height).subspan(character * height, height);
      EXPECT_TRUE(seen.emplace(glyph.begin(), glyph.end()).second) << character << " of " << height;
    }
  }
}

}  // namespace
}  // namespace dosx::test
