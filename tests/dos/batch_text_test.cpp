// Batch files as today's editors save them.

#include "dosx/dos/shell/batch_text.h"

#include <random>

#include "dosx/dos/shell/autoexec.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/text_form.h"
#include "tests/dos/dos_rig.h"

namespace dosx::dos {
namespace {

using platform::TextForm;
using enum TextForm::Encoding;

const std::array<TextForm, 5> unicode_forms{{{utf8, true},
                                             {utf16_little, true},
                                             {utf16_big, true},
                                             {utf16_little, false},
                                             {utf16_big, false}}};

using SavedBatch = DosRig;

TEST_F(SavedBatch, KeepsItsFirstLineAndItsAccentsInEveryForm) {
  for (const TextForm& form : unicode_forms) {
    put("keep.txt", "");
    put("bâtir/old.txt", "");
    put("go.bat", form.encode("cd \\bâtir\r\n@rem 中\r\n@del *.txt\r\n@cd \\"));
    EXPECT_EQ(run("go.bat"), 0) << streams.error;
    EXPECT_TRUE(has("keep.txt"));
    EXPECT_FALSE(has("bâtir/old.txt"));
  }
}

TEST_F(SavedBatch, IsNotRunAtAllIfACommandCannotBeSpelled) {
  put("keep.txt", "");
  put("go.bat", unicode_forms[0].encode("@echo off\r\n\r\ncd 中\r\ndel *.txt\r\n"));
  EXPECT_EQ(run("go.bat"), 126);
  EXPECT_NE(streams.error.find("line 3: code page 437 has no character U+4E2D"), std::string::npos);
  EXPECT_TRUE(has("keep.txt"));
}

TEST_F(SavedBatch, ItsPromptCanBeSwitchedAwayFrom) {
  streams.terminals = {true, true, true};
  EXPECT_TRUE(passes("switcher.com"));
}

TEST(BatchText, AnyTextReadsTheSameInEveryForm) {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    std::string text = "@";
    for (size_t i = random() % 60; i > 0; --i) {
      text += random() % 8 == 0 ? '\n' : static_cast<char>(' ' + random() % 224);
    }
    text += '\n';
    for (const TextForm& form : unicode_forms) {
      const auto read = shell::batch_text(form.encode(platform::cp437_to_utf8(text)));
      ASSERT_TRUE(read);
      ASSERT_EQ(*read, text);
    }
  }
}

TEST(TextForms, AnyFileComesBackByteForByte) {
  std::mt19937 random(2);
  constexpr std::string_view bytes(
      "\0\0\xFF\xFE\xEF\xBB\xBF\xD8\xDC\x1A"
      "a",
      11);
  for (int round = 0; round < 20'000; ++round) {
    std::string file;
    for (size_t i = random() % 12; i > 0; --i) file += bytes[random() % bytes.size()];
    const TextForm form = TextForm::of(file);
    ASSERT_EQ(form.encode(form.decode(file)), file);
  }
}

TEST(Autoexec, AnyTextEndsWithAnEnvironmentThatFits) {
  constexpr std::array lines{
      "set a=%a%%a%x", "path %path%;%a%", ":a",     "goto a", "goto b", ":b", "set =",
      "goto",          "set b=%",         "prompt", "path ;", "@"};
  std::mt19937 random(3);
  for (int round = 0; round < 100; ++round) {
    std::string text;
    for (int i = 0; i < 200; ++i) text.append(lines[random() % lines.size()]).append("\r\n");
    Environment environment;
    shell::apply_variables(text + "set last=1", environment);
    ASSERT_TRUE(environment.block(""));
    ASSERT_EQ(environment.get("LAST"), "1");
  }
}

}  // namespace
}  // namespace dosx::dos
