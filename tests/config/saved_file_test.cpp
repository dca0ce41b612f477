#include <random>

#include "dosx/platform/process.h"
#include "dosx/platform/unicode.h"
#include "tests/config/loading.h"

namespace dosx::config {
namespace {

using SavedFile = Loading;

constexpr std::string_view sample_file = R"(// Größe
{
  "memory": { "extended": "16MiB", /* "xms": 0, */ },
  "drives": { "d": "données/日本😀" },
  "environment": { "url": "a://b/*c*/,}", "PATH": "C:\\new\\", "Q": "say \"hi\"" },
}
)";

std::string as_utf16(std::string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : platform::utf8_to_utf16(text)) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

std::string with_line_ends(std::string_view text, std::string_view end) {
  std::string result;
  for (const char& c : text) result += c == '\n' ? end : std::string_view(&c, 1);
  return result;
}

TEST_F(SavedFile, CommentsAndTrailingCommasAreSkippedOutsideText) {
  Settings expected;
  expected.memory.extended = 16 * mib;
  expected.drives['D'].path = project / platform::to_path("données/日本😀");
  expected.environment = {{"URL", "a://b/*c*/,}"}, {"PATH", "C:\\new\\"}, {"Q", "say \"hi\""}};
  EXPECT_EQ(given(sample_file).settings(), expected);
}

TEST_F(SavedFile, EncodingsAndLineEndsMakeNoDifference) {
  const Settings expected = given(sample_file).settings();
  for (const char* end : {"\n", "\r\n", "\r"}) {
    for (const std::string mark : {"", "\uFEFF"}) {
      const std::string text = mark + with_line_ends(sample_file, end);
      EXPECT_EQ(given(text).settings(), expected);
      EXPECT_EQ(given(text + "\x1A").settings(), expected);
      EXPECT_EQ(given(as_utf16(text, false)).settings(), expected);
      EXPECT_EQ(given(as_utf16(text, true)).settings(), expected);
    }
  }
}

TEST_F(SavedFile, LinesAreCountedInEveryEncoding) {
  const std::string text = with_line_ends("/* a\nb */ {\n\"cpu\": {\n\"cor\"\n: 1 } }", "\r\n");
  EXPECT_TRUE(given(text).is_refused({"dosx.json, line 4: cpu.cor:"}));
  EXPECT_TRUE(given(as_utf16(text, false)).is_refused({"dosx.json, line 4: cpu.cor:"}));
}

TEST_F(SavedFile, AFileWithoutSettingsLeavesTheDefaults) {
  for (const char* text : {"", "\uFEFF", "// later\r\n", "{}", "\u00A0{\u00A0}"}) {
    EXPECT_EQ(given(text).settings(), Settings{}) << text;
  }
}

TEST_F(SavedFile, ALegacyCodePageIsRefusedOnlyWhereItMatters) {
  EXPECT_EQ(given("// caf\xE9\n{}").settings(), Settings{});
  EXPECT_TRUE(given("{\n\"drives\": {\"D\": \"caf\xE9\"}}").is_refused({"line 2", "as UTF-8"}));
  EXPECT_TRUE(given("{\"drives\": {\"D\": \"\x83\x5C\x83x\"}}").is_refused({"as UTF-8"}));
}

TEST_F(SavedFile, ASingleBackslashIsRefusedWithThePathAsItShouldBe) {
  const std::map<std::string, std::string> corrections{
      {R"(C:\new)", R"("C:\\new")"},       {R"(C:\temp\bin)", R"("C:\\temp\\bin")"},
      {R"(C:\DOS)", R"("C:\\DOS")"},       {R"(C:\users)", R"("C:\\users")"},
      {R"(C:\ubad1)", R"("C:\\ubad1")"},   {R"(C:\)", R"("C:\\")"},
      {R"(C:\\A\run)", R"("C:\\A\\run")"}, {R"(\\host\files)", R"("\\\\host\\files")"}};
  for (const auto& [path, correction] : corrections) {
    for (const char* after : {"\n}}", R"(, "B": "x"}})"}) {
      EXPECT_TRUE(given("{\"environment\": {\n\"A\": \"" + path + '"' + after)
                      .is_refused({"line 2", "single backslash", correction}));
    }
  }
}

TEST_F(SavedFile, EscapesThatProgramsWriteAreRead) {
  EXPECT_EQ(given(R"({"environment": {"A": "\u001b\/caf\u00e9"}})").settings().environment.at("A"),
            "\x1B/café");
}

TEST_F(SavedFile, SyntaxErrorsNameTheLineAndTheFix) {
  const std::map<std::string, std::string> advice{
      {R"("cpu": {} "dpmi": {} })", "comma"},
      {R"(cpu: {} })", "double quotes"},
      {R"("memory": {"xms": 16MiB} })", "double quotes"},
      {R"('cpu': {} })", "straight double quotes"},
      {R"(“cpu”: {} })", "straight double quotes"},
      {R"("cpu" {} })", "colon"},
      {R"("cpu": })", "value is missing"},
      {R"(, })", "expected a key"},
      {"\"cpu\": {}\n\n", "missing }"},
      {R"("cpu": {} }})", "after the last }"},
      {R"("cpu: {} })", "closing quote"},
      {"# note\n}", "use //"},
      {"/* note\n}", "*/"},
      {"\"version\": 1e999}", "too large"},
      {"\"a\":" + std::string(100000, '['), "too deeply"}};
  for (const auto& [text, fix] : advice) {
    EXPECT_TRUE(given("{\n" + text).is_refused({"dosx.json, line 2: ", fix}));
  }
}

TEST_F(SavedFile, ADuplicateKeyNamesBothLines) {
  EXPECT_TRUE(given("{\"memory\": {\"xms\": 0,\n\"xms\": 0}}")
                  .is_refused({"line 2: memory.xms: duplicate key, first on line 1"}));
  for (const char* text :
       {R"({"drives": {"c": ".", "C:": "."}})", R"({"environment": {"Path": "", "PATH": ""}})",
        R"({"programs": {"a.exe": {}, "A.EXE": {}}})"}) {
    EXPECT_TRUE(given(text).is_refused({"duplicate key"}));
  }
}

TEST_F(SavedFile, WhatIsNoFileOfSettingsIsRefused) {
  EXPECT_TRUE(given("[1]").is_refused({"between { and }", "a list"}));
  EXPECT_TRUE(given(std::string(2 * mib, ' ')).is_refused({"over 1MiB"}));
  EXPECT_TRUE(given(std::string("{} \0{", 5)).is_refused({"not text"}));
  sources.file = project / "absent.json";
  EXPECT_TRUE(is_refused({"absent.json: no such file"}));
  sources.file = project;
  EXPECT_TRUE(is_refused({"this is a folder"}));
}

TEST_F(SavedFile, DamageGivesSettingsOrOnePrintableLine) {
  constexpr std::string_view damage = "\"\\{}[]:,/*\n\x1B\xFF u0.-";
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    std::string text(sample_file);
    for (int i = 0; i < 2; ++i) text[random() % text.size()] = damage[random() % damage.size()];
    if (round % 3 == 0) text.resize(random() % text.size());
    given(text);
    if (const auto result = load(sources); !result) {
      EXPECT_EQ(result.error().message.find_first_of("\n\x1B\xFF"), std::string::npos) << text;
    }
  }
}

}  // namespace
}  // namespace dosx::config
