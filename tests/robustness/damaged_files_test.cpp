#include <cstring>

#include "config/loader.h"
#include "dosx/ne/ne_file.h"
#include "krnl16/sides.h"
#include "tests/support/rig.h"

namespace dosx::test {
namespace {

template <typename T>
void patch(std::string& bytes, size_t place, const T& value) {
  std::memcpy(&bytes[place], &value, sizeof(value));
}

struct DamagedFile : testing::Test, Rig {
  std::string refusal_of(std::string_view bytes) {
    write_file(folder / "P.EXE", bytes);
    const bool is_ne = krnl16::sides_of(folder / "P.EXE").preferred != krnl16::Side::dos;
    const auto started =
        is_ne ? system().krnl16.start("C:\\P.EXE", {}) : system().dos.start("C:\\P.EXE", {});
    if (started) return "started";
    EXPECT_EQ(started.error().kind, dos::StartFailure::Kind::not_runnable);
    return started.error().message;
  }
  void expect_refusal(std::string_view bytes, std::string_view cause) {
    const std::string message = refusal_of(bytes);
    EXPECT_NE(message.find(cause), std::string::npos) << bytes.size() << " bytes: " << message;
  }

  static constexpr size_t ne_header = 0x50;
  std::string ne = read_file(guest_path("krnl16/loader.exe"));
};

TEST_F(DamagedFile, AnEmptyOneIsNamed) { expect_refusal("", "the file is empty"); }

TEST_F(DamagedFile, AnMzFileIsRefusedWhereverItIsCut) {
  std::string whole = read_file(guest_path("dos/go32.exe")).substr(0, 700);
  patch(whole, 2, uint16_t{700 - 512});
  for (size_t size = 2; size < whole.size(); size += 17) {
    expect_refusal(whole.substr(0, size), "cut short");
  }
  expect_refusal(whole.substr(0, 699), "it has 699 bytes, and its header calls for at least 700");
  EXPECT_EQ(refusal_of(whole), "started");
}

TEST_F(DamagedFile, ADjgppProgramIsMeasuredByItsSections) {
  std::string whole = read_file(guest_path("dos/go32.exe"));
  const size_t coff = whole.size();
  whole.resize(coff + 0x300);
  patch(whole, coff, std::array<uint16_t, 2>{0x14C, 1});
  whole.replace(coff + 20, 5, ".text");
  patch(whole, coff + 36, std::array<uint32_t, 2>{0x200, 0x100});
  expect_refusal(whole.substr(0, coff + 30), "cut short");
  expect_refusal(whole.substr(0, whole.size() - 1), "cut short");
  EXPECT_EQ(refusal_of(whole), "started");
}

TEST_F(DamagedFile, AnNeFileIsRefusedWhereverItIsCut) {
  for (size_t size = ne_header + 2; size < ne.size() - 16; size += size < 0x200 ? 13 : 997) {
    expect_refusal(ne.substr(0, size), "the file ends within");
  }
}

TEST_F(DamagedFile, NeTablesCannotCostMoreThanTheirFileSuggests) {
  std::string greedy = ne;
  patch(greedy, ne_header + offsetof(ne::Header, module_count), uint16_t{513});
  expect_refusal(greedy, "too many modules");

  // Two segments are the same sector, with a table of additive relocations as long as the file.
  constexpr uint16_t sector = 64;
  constexpr uint16_t count = 6000;
  ne.resize(sector * 512 + 2 + 2);
  patch(ne, ne.size() - 2, count);
  for (uint16_t i = 0; i < count; ++i) ne.append("\5\4\0\0\1\0\0\0", 8);
  for (size_t segment = 0; segment < 2; ++segment) {
    patch(ne, ne_header + sizeof(ne::Header) + segment * sizeof(ne::Segment),
          std::array<uint16_t, 3>{sector, 2, ne::Segment::relocated});
  }
  expect_refusal(ne, "share their relocations");
}

struct GuestText : DamagedFile {};

TEST_F(GuestText, IsEscapedInTraces) {
  log.enable(pc::Channel::dos);
  run("unruly/real.com", {"x"});
  EXPECT_NE(messages.find(R"("\x1B]0;x\x07\x0A\x9B")"), std::string::npos) << messages;
}

TEST_F(GuestText, IsCutShortInTraces) {
  log.enable(pc::Channel::dos);
  // mov ah, 9; mov dh, 80h; int 21h; ret
  write_file(folder / "P.COM", "\xB4\x09\xB6\x80\xCD\x21\xC3");
  ASSERT_TRUE(system().dos.start("P.COM", {}));
  system().machine.run();
  EXPECT_NE(messages.find(R"(\x00"...)"), std::string::npos);
  EXPECT_LT(messages.size(), 2000);
}

TEST_F(GuestText, IsEscapedInTheNameOfAMissingLibrary) {
  std::string program = read_file(guest_path("krnl16/tasks.exe"));
  program.replace(program.find("COUNTER"), 1, "\x7F");
  ASSERT_EQ(refusal_of(program), "started");
  EXPECT_EQ(system().machine.run().exit_code, 126);
  EXPECT_NE(messages.find(R"(needs \x7FOUNTER.DLL)"), std::string::npos) << messages;
}

TEST_F(GuestText, IsEscapedInWhateverReachesTheLog) {
  log.enable(pc::Channel::api);
  log.notice("é\x1B\r\u009B\xFF\xED\xBF\x9F😀\nnext");
  log.trace(pc::Channel::api, "a\nb");
  EXPECT_EQ(messages, "dosx: é\\x1B\\x0D\uFFFD\uFFFD\uFFFD😀\nnext\napi: a\\x0Ab\n");
}

TEST_F(GuestText, IsEscapedInPrintedSettings) {
  settings.environment["A"] = "\x1B\x7F\u009B\u00A0";
  EXPECT_NE(config::to_json(settings).find("\\u001b\\u007f\\u009b\u00A0"), std::string::npos);
}

}  // namespace
}  // namespace dosx::test
