// The accessories of Windows 3.1, used through --script as a person would use them.

#include <gtest/gtest.h>

#include "tests/support/process.h"

#ifndef __clang_analyzer__
#define STB_IMAGE_IMPLEMENTATION
#endif
#define STBI_ONLY_PNG
#define STBI_NO_SIMD
#include <stb/stb_image.h>

namespace dosx::test {
namespace {

class Accessories : public testing::Test {
 protected:
  static constexpr uint32_t black = 0x000000;
  static constexpr uint32_t white = 0xFFFFFF;

  void SetUp() override {
    const auto installed = corpus_folder("win31/WINDOWS");
    if (!installed) GTEST_SKIP() << "DOSX_CORPUS has no win31";
    std::filesystem::copy(*installed, drive / "WINDOWS", std::filesystem::copy_options::recursive);
  }

  static std::string start(const std::string& program) {
    return "wait idle\nkey alt+f r\nwait idle\ntype " + program + "\nkey enter\nwait idle\n";
  }
  static std::string save_as(const std::string& path) {
    return "key alt+f a\nwait idle\ntype " + path + "\nkey enter\nwait idle\n";
  }

  void play(const std::string& script) const {
    write_file(drive / "script", script + "quit 42\n");
    const Finished run =
        run_dosx({"--headless", "--timeout", "300", "--script", "script", "--windows", "WINDOWS"},
                 drive.path());
    ASSERT_EQ(run.status, 42) << run.error;
  }

  uint32_t pixel(const std::string& screenshot, int x, int y) const {
    int width = 0;
    int height = 0;
    const std::unique_ptr<uint8_t, void (*)(void*)> bytes(
        stbi_load((drive / screenshot).c_str(), &width, &height, nullptr, 3), stbi_image_free);
    if (!bytes || x >= width || y >= height)
      throw std::runtime_error("no such pixel in " + screenshot);
    const uint8_t* const colour = bytes.get() + (y * width + x) * 3;
    return uint32_t{colour[0]} << 16 | uint32_t{colour[1]} << 8 | colour[2];
  }

  TempFolder drive;
};

TEST_F(Accessories, NotepadSavesWhatWasTyped) {
  play(start("notepad") + "type \"Hello, café!\\nLine 2\"\n" + save_as("C:\\NOTE.TXT"));
  EXPECT_EQ(read_file(drive / "NOTE.TXT"), "Hello, caf\xE9!\r\nLine 2");
}

TEST_F(Accessories, WriteSavesADocument) {
  play(start("write") + "type Written in Write.\n" + save_as("C:\\LETTER.WRI"));
  const std::string document = read_file(drive / "LETTER.WRI");
  EXPECT_TRUE(document.starts_with("\x31\xBE"));
  EXPECT_EQ(document.find("Written in Write."), 0x80);
}

TEST_F(Accessories, PaintbrushDrawsWhereThePointerGoes) {
  play(start("pbrush") + "key alt+space x\nwait idle\ndrag 150,100 400,100 200,200\nwait idle\n" +
       "move 600 400\nscreenshot s.png\n" + save_as("C:\\LINES.BMP"));
  for (const auto& [x, y] : {std::pair{151, 100}, {399, 100}, {200, 200}}) {
    EXPECT_EQ(pixel("s.png", x, y), black) << x << ',' << y;
  }
  for (const auto& [x, y] : {std::pair{147, 100}, {403, 100}, {250, 103}, {300, 200}}) {
    EXPECT_EQ(pixel("s.png", x, y), white) << x << ',' << y;
  }
  // A slope is joined up from whichever of its pixels Paintbrush was told of.
  EXPECT_EQ(pixel("s.png", 300, 149) & pixel("s.png", 300, 150) & pixel("s.png", 300, 151), black);
  EXPECT_TRUE(read_file(drive / "LINES.BMP").starts_with("BM"));
}

TEST_F(Accessories, CalculatorFindsTheRootOfTwo) {
  play(start("calc") + "key alt+v s\nwait idle\ntype 2y.5=\nkey ctrl+insert alt+f4\n" +
       start("notepad") + "key shift+insert\n" + save_as("C:\\ROOT.TXT"));
  EXPECT_NEAR(std::stod(read_file(drive / "ROOT.TXT")), 1.414213562373, 1e-12);
}

TEST_F(Accessories, ASolitaireCardFollowsADrag) {
  // The first column has one card. The point is in its margin, which is white on every card.
  play(start("sol") + "screenshot dealt.png\nmove 30 152\nhold button\nmove 330 302\nwait idle\n" +
       "screenshot held.png\nrelease button\nwait idle\nmove 600 400\nscreenshot dropped.png\n");
  const uint32_t table = pixel("dealt.png", 350, 302);
  EXPECT_EQ(pixel("dealt.png", 50, 152), white);
  EXPECT_EQ(pixel("held.png", 50, 152), table);
  EXPECT_EQ(pixel("held.png", 350, 302), white);
  EXPECT_EQ(pixel("dropped.png", 350, 302), table);
}

TEST_F(Accessories, FileManagerIsOpenedByADoubleClickAndCopiesAFile) {
  play(
      "wait idle\ndouble-click 115 132\nwait idle\nkey f8\nwait idle\nkey shift+tab\n"
      "type \"CHORD.WAV\\tC:\\\\COPY.WAV\\n\"\nwait idle\n");
  EXPECT_TRUE(read_file(drive / "COPY.WAV") == read_file(drive / "WINDOWS/CHORD.WAV"));
}

}  // namespace
}  // namespace dosx::test
