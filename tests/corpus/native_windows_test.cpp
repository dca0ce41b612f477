#include <gtest/gtest.h>

#include "tests/support/wine_desktop.h"

namespace dosx::test {
namespace {

// Each program is alone in its folder, but for the libraries of its own.
struct NativeWindows : testing::Test {
  void SetUp() override {
    if (!is_under_wine()) GTEST_SKIP() << "only dosx.exe has windows";
    if (!corpus_folder("petzold") || !corpus_folder("win31")) {
      GTEST_SKIP() << "DOSX_CORPUS has no petzold or no win31";
    }
    desktop.emplace(folder.path());
  }

  // It must draw or finish its work, and miss nothing.
  void expect_to_run(const std::filesystem::path& program) {
    constexpr int timed_out = 124;
    std::filesystem::copy(program, folder.path());
    desktop->start("--timeout 3 --trace api " + program.filename().string());
    const Finished finished = desktop->wait();
    const auto says = [&](const char* text) {
      return finished.error.find(text) != std::string::npos;
    };
    EXPECT_TRUE(finished.status == 0 || (finished.status == timed_out && says("api: USER.")))
        << program << " ended with " << finished.status;
    EXPECT_FALSE(says("not supported") || says("crashed") || says("lacks")) << program;
  }

  TempFolder folder;
  std::optional<WineDesktop> desktop;
};

TEST_F(NativeWindows, EveryPetzoldProgramStarts) {
  const std::filesystem::path programs = corpus_folder("petzold").value_or("");
  for (const char* library : {"BITLIB.DLL", "STRLIB.DLL"}) {
    std::filesystem::copy(programs / "CHAP19" / library, folder.path());
  }
  for (const auto& entry : std::filesystem::recursive_directory_iterator(programs)) {
    if (entry.path().extension() == ".EXE") expect_to_run(entry.path());
  }
}

TEST_F(NativeWindows, TheAccessoriesStartWithNoOtherFileOfWindows) {
  for (const std::string name :
       {"CALC", "CLOCK", "NOTEPAD", "CARDFILE", "WINMINE", "SOL", "WRITE"}) {
    expect_to_run(corpus_folder("win31").value_or("") / "WINDOWS" / (name + ".EXE"));
  }
}

}  // namespace
}  // namespace dosx::test
