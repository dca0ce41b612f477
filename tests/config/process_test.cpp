#include "dosx/platform/process.h"

#include <gtest/gtest.h>

#include "dosx/platform/command_line.h"
#include "dosx/platform/unicode.h"

namespace dosx::platform {
namespace {

TEST(WindowsCommandLine, SplitsAsTheCRuntimeDoes) {
  const std::map<std::string, std::vector<std::string>> splits{
      {"", {}},
      {R"("C:\a b\"  )", {}},
      {"x a\tb  *.c", {"a", "b", "*.c"}},
      {R"(x "a b" "" c"d e"f)", {"a b", "", "cd ef"}},
      {R"(x a\\b C:\ "C:\\" d)", {R"(a\\b)", R"(C:\)", R"(C:\)", "d"}},
      {R"(x a\"b a\\\"b)", {R"(a"b)", R"(a\"b)"}},
      {R"(x "a""b c" "open end)", {R"(a"b c)", "open end"}}};
  for (const auto& [line, arguments] : splits) {
    EXPECT_EQ(split_windows_command_line(line), arguments) << line;
  }
}

TEST(Unicode, ConvertsEveryLengthOfSequence) {
  EXPECT_EQ(utf8_to_utf16("aé日😀"), u"aé日😀");
  EXPECT_EQ(utf16_to_utf8(u"aé日😀"), "aé日😀");
  EXPECT_EQ(find_invalid_utf8("aé日😀"), std::nullopt);
}

TEST(Unicode, FindsWhatStrictUtf8Forbids) {
  for (const char* text : {"a\x80", "a\xC0\xAF", "a\xE6\x97", "a\xED\xA0\x80", "a\xF4\x90\x80\x80",
                           "a\xFF\x80\x80\x80"}) {
    EXPECT_EQ(find_invalid_utf8(text), 1U);
  }
  EXPECT_EQ(utf8_to_utf16("\xE9t\xE9"), u"\uFFFDt\uFFFD");
}

TEST(HostPath, EveryNameThatTheHostCanHoldSurvives) {
  using Unit = std::filesystem::path::value_type;
  // A stray byte on Linux, and an unpaired surrogate on Windows.
  const auto odd = static_cast<Unit>(0xD8E9);
  const std::filesystem::path path(std::basic_string<Unit>{'a', odd, 'b'});
  EXPECT_TRUE(to_path(to_utf8(path)) == path);
  EXPECT_EQ(to_path("é😀").u8string(), u8"é😀");
}

}  // namespace
}  // namespace dosx::platform
