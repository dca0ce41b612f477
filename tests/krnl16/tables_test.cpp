#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstring>
#include <random>

#include "dosx/dos/names.h"
#include "dosx/ne/ne_file.h"
#include "krnl16/builtins.h"
#include "krnl16/profile.h"
#include "tests/support/files.h"

namespace dosx::krnl16 {
namespace {

struct NeTables : testing::Test {
  static constexpr size_t header = 0x50;
  static constexpr size_t data_segment = 44 * 512;
  static constexpr size_t data_relocations = data_segment + 0x1000 + 2;

  std::string complaint_with(size_t place, uint16_t word) const {
    std::string changed = bytes;
    std::memcpy(&changed[place], &word, sizeof(word));
    const auto file = NeFile::parse(changed);
    return file ? "" : file.error();
  }

  std::string bytes = test::read_file(test::guest_path("krnl16/loader.exe"));
};

TEST_F(NeTables, DamageIsNamed) {
  const auto expect = [&](size_t place, uint16_t word, std::string_view cause) {
    EXPECT_NE(complaint_with(place, word).find(cause), std::string::npos) << cause;
  };
  expect(header, 0x4550, "not an NE file");
  expect(header + offsetof(ne::Header, segment_count), 300, "too many segments");
  expect(header + offsetof(ne::Header, automatic_data), 9, "data segment does not exist");
  expect(header + offsetof(ne::Header, entry) + 2, 9, "the entry point lies in segment 9");
  expect(header + offsetof(ne::Header, module_table), 0xFFF0, "ends within the module table");
  expect(header + sizeof(ne::Header), 0x7000, "ends within segment 1");
  expect(56 * 512, 0xFFFF, "repeats more data");
  expect(data_relocations + offsetof(ne::Relocation, site), 0xFFF, "outside its segment");
  expect(data_relocations + offsetof(ne::Relocation, holder), 9, "segment 9, which does not exist");

  uint16_t chain = 0;
  std::memcpy(&chain, &bytes[data_relocations + offsetof(ne::Relocation, site)], sizeof(chain));
  expect(data_segment + chain + 2, chain, "loops");
}

TEST_F(NeTables, WhateverIsAcceptedCanBeRead) {
  size_t refused = 0;
  for (size_t place = header; place < header + 0x100; ++place) {
    std::string changed = bytes;
    changed[place] = '\xFF';
    const auto file = NeFile::parse(changed);
    refused += file ? 0 : 1;
    if (!file) continue;
    for (const Import& import : file->imports()) EXPECT_LT(import.module, file->modules.size());
    for (const auto& resource : file->resources)
      EXPECT_LE(file->data_of(resource).size(), resource.size);
  }
  EXPECT_GT(refused, 20);
}

TEST(BuiltinModules, EachFunctionHasTheOrdinalOfTheOriginal) {
  const Builtins all = standard_builtins();
  for (const char* name : {"KERNEL", "USER", "KEYBOARD", "DOSCALLS"}) {
    const Builtin original{name};
    for (const auto& [ordinal, function] : all.find(name)->exports) {
      EXPECT_EQ(original.name_of(ordinal), dos::upper_case(function.prototype.name));
    }
  }
}

TEST(Profiles, EveryFormReadsAsTheCleanFileAndAnEditKeepsIt) {
  using enum platform::TextForm::Encoding;
  for (const auto encoding : {utf8, utf16_little, utf16_big}) {
    for (const std::string end : {"\r\n", "\n", "\r"}) {
      const platform::TextForm form{encoding, true};
      const std::string text = fmt::format("[é]{0}k=€7{0}other=中{0}", end);
      Profile profile(form.encode(text));
      EXPECT_EQ(profile.get("\xC9", "k"),
                "\x80"
                "7");
      profile.set("\xE9", "other", *profile.get("\xE9", "other"));
      profile.set("\xE9", "new", "\xFC");
      EXPECT_EQ(profile.text(), form.encode(fmt::format("{}new=ü{}", text, end)));
    }
  }
  EXPECT_EQ(Profile("[a]\rk=\xE9\r").get("a", "k"), "\xE9");
}

TEST(Profiles, AnyFileGivesBackWhatWasSet) {
  constexpr std::array pieces{"[", "]", "a", "k", "=", ";", " ", "\r", "\n", "\x1A", "é"};
  std::mt19937 random(4);
  for (int round = 0; round < 5000; ++round) {
    std::string text;
    for (size_t i = random() % 24; i > 0; --i) text += pieces[random() % pieces.size()];
    const auto encoding = static_cast<platform::TextForm::Encoding>(round % 4);
    const std::string file = platform::TextForm{encoding, round % 4 != 0}.encode(text);
    Profile profile(file);
    ASSERT_EQ(profile.text(), file);
    profile.set("a", "k", "\xFC");
    ASSERT_EQ(Profile(profile.text()).get("a", "k"), "\xFC") << text;
  }
}

TEST(Profiles, AnEditKeepsEveryOtherByte) {
  Profile profile("; top\n[a]\n  x = 1 \nstray\n\n[B]\ny=2\x1Ajunk");
  profile.set("A", "X", "3");
  profile.set("a", "new", "4");
  profile.set("b", "z", "5");
  EXPECT_EQ(profile.text(), "; top\n[a]\n  x =3\nstray\nnew=4\n\n[B]\ny=2\nz=5\n\x1Ajunk");
  profile.remove("a");
  EXPECT_EQ(profile.text(), "; top\n[B]\ny=2\nz=5\n\x1Ajunk");
}

}  // namespace
}  // namespace dosx::krnl16
