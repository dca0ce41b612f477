#include <gtest/gtest.h>

#include "dosx/abi/plain_bytes.h"
#include "dosx/formats/dialog.h"
#include "dosx/formats/dib.h"
#include "dosx/formats/icon.h"
#include "dosx/formats/menu.h"

namespace dosx::formats {
namespace {

using namespace std::string_literals;

TEST(Dialogs, ATemplateIsReadWholeOrNotAtAll) {
  const std::string bytes = "\x40\0\0\x80\1"s + abi::bytes_of(Rect16{1, 2, 3, 4}) +
                            "\xFF\7\0\0Ask\0\x08\0Helv\0"s + abi::bytes_of(Rect16{}) +
                            "\xFF\xFF\0\0\0\x50\x82\xFF\x09\0\0"s;
  const Dialog dialog = read_dialog(bytes).value();
  EXPECT_EQ(dialog.menu, "#7");
  EXPECT_EQ(dialog.caption, "Ask");
  EXPECT_EQ(dialog.font.value().face, "Helv");
  EXPECT_EQ(dialog.controls.at(0).id, -1);
  EXPECT_EQ(std::get<uint8_t>(dialog.controls[0].window_class), 0x82);
  EXPECT_EQ(dialog.controls[0].text, "#9");
  for (size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_FALSE(read_dialog(bytes.substr(0, size))) << size;
  }
}

TEST(Menus, APopupHoldsTheEntriesUpToItsLast) {
  const auto bar = read_menu("\0\0\0\0\x10\0File\0\x80\0\5\0New\0\x80\0\6\0Help\0more"s);
  ASSERT_EQ(bar.size(), 2);
  EXPECT_EQ(bar[0].entries.at(0).id, 5);
  EXPECT_EQ(bar[1].text, "Help");
}

TEST(Menus, EndlessDepthAndLengthAreCutOff) {
  std::string popups(4, '\0');
  for (int i = 0; i < 1000; ++i) popups += "\x10\0\0"s;
  const std::vector<MenuEntry> deep = read_menu(popups);
  int depth = 0;
  for (const auto* level = &deep; level->size() == 1; level = &level->front().entries) ++depth;
  EXPECT_EQ(depth, deepest_menu);
  EXPECT_EQ(read_menu(std::string(1 << 20, '\0')).size(), most_menu_entries);
}

TEST(Accelerators, AnEntryThatIsCutShortIsLeftOut) {
  const auto table = read_accelerators("\x09N\0\1\0\x80x"s);
  ASSERT_EQ(table.size(), 1);
  EXPECT_EQ(table[0].key, 'N');
}

TEST(Pictures, AHeaderWithNoRoomForAMaskOrWithAnOddDepthIsRefused) {
  const auto accepts = [](int32_t height, uint16_t depth) {
    return padded_picture(abi::bytes_of(DibHeader{40, 32, height, 1, depth}), true).has_value();
  };
  EXPECT_TRUE(accepts(64, 4));
  EXPECT_FALSE(accepts(1, 4));
  EXPECT_FALSE(accepts(64, 0));
}

TEST(Dibs, TheOldestHeaderIsWidenedAndMissingLinesAreBlank) {
  const Dib dib = Dib::unpack("\x0C\0\0\0\x08\0\2\0\1\0\1\0abcdefLINE"s, 0).value();
  EXPECT_EQ(dib.info().header.size, sizeof(DibHeader));
  EXPECT_EQ(dib.info().colors[1], 0x666564);
  EXPECT_EQ(dib.guest_colors(), "abcdef");
  EXPECT_EQ(dib.bits(), "LINE\0\0\0\0"s);
}

}  // namespace
}  // namespace dosx::formats
