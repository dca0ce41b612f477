#include "dosx/platform/escape_sequences.h"

#include <gtest/gtest.h>

namespace dosx::platform {
namespace {

using Inputs = std::vector<TerminalInput>;

Inputs decoded(std::string_view bytes) {
  InputDecoder decoder;
  Inputs all;
  for (const char byte : bytes) std::ranges::copy(decoder.take(byte), std::back_inserter(all));
  std::ranges::copy(decoder.flush(), std::back_inserter(all));
  return all;
}

TEST(EscapeInput, KeysOfTheUsualTerminalsAreKnown) {
  const std::vector<std::pair<std::string_view, Typed>> cases{
      {"ß", {u'ß'}},
      {"\x7F", {Key::backspace}},
      {"\033", {Key::escape}},
      {"\033x", {.what = u'x', .alt = true}},
      {"\033O", {.what = u'O', .alt = true}},
      {"\033OA", {Key::up}},
      {"\033[1;5D", {.what = Key::left, .control = true}},
      {"\033OP", {Key::f1}},
      {"\033[[B", {function_key(2)}},
      {"\033[1;3R", {.what = function_key(3), .alt = true}},
      {"\033[20;5~", {.what = function_key(9), .control = true}},
      {"\033[24~", {Key::f12}},
      {"\033[4~", {Key::end}},
      {"\033[Z", {.what = Key::tab, .shift = true}}};
  for (const auto& [bytes, typed] : cases)
    EXPECT_TRUE(decoded(bytes) == Inputs{typed}) << bytes.substr(1);
}

TEST(EscapeInput, AClickHasItsPlace) {
  EXPECT_TRUE(decoded("\033[<2;10;5M") ==
              (Inputs{PointerMove{9, 4}, ButtonChange{Button::right, true}}));
}

TEST(EscapeInput, UnknownSequencesTypeNothing) {
  EXPECT_TRUE(decoded("\033[200~\033[?1;2ca") == Inputs{Typed{u'a'}});
}

TEST(EscapeOutput, OnlyChangesAreSent) {
  TerminalPicture picture{{3, 2}, std::vector(6, TerminalPicture::Cell{u' ', 0x07})};
  Painter painter;
  painter.paint(picture, {80, 25});
  EXPECT_EQ(painter.paint(picture, {80, 25}), "");
  picture.cells[4] = {u'é', 0x1E};
  EXPECT_EQ(painter.paint(picture, {80, 25}), "\033[?25l\033[2;2H\033[93;44mé");
}

TEST(EscapeOutput, AShortTerminalFollowsTheCursor) {
  const TerminalPicture picture{
      {2, 2}, {{u'a', 7}, {u'b', 7}, {u'x', 7}, {u'y', 7}}, PointerMove{0, 1}};
  const std::string text = Painter().paint(picture, {1, 1});
  EXPECT_EQ(text.find_first_of("aby"), std::string::npos);
  EXPECT_TRUE(text.ends_with("x\033[1;1H\033[?25h"));
}

}  // namespace
}  // namespace dosx::platform
