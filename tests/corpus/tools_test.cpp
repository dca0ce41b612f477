// Third-party compilers and tools, used as native commands.

#include <fmt/core.h>

#include "tests/support/host_script.h"

namespace dosx::test {
namespace {

// Maps one folder of the corpus as T:, read-only, with `bin` within it as the PATH.
struct Toolchain : HostScript {
  void use(std::string_view name, const std::string& bin,
           const std::vector<std::string>& variables = {}) {
    const auto home = corpus_folder(name);
    if (!home) GTEST_SKIP() << "DOSX_CORPUS has no " << name;
    options.insert(options.end(),
                   {"--drive", "T=" + home->string(), "--set", "drives.T.read_only=true", "--set",
                    "environment.PATH=T:\\" + bin});
    for (const std::string& variable : variables)
      options.insert(options.end(), {"--set", "environment." + variable});
  }
};

struct DjgppTools : Toolchain {
  void SetUp() override { use("djgpp", "BIN"); }

  // About 10 MB of lines, in no order.
  void make_text() const {
    std::string text;
    for (uint64_t state = 1; text.size() < 10'000'000;) {
      state = state * 6364136223846793005 + 1442695040888963407;
      text += fmt::format("{:x} is the key of record {} in a list that goes on for a long time\n",
                          state >> 20, state % 1000);
    }
    write_file(folder / "ten megabytes.txt", text);
  }
};

TEST_F(DjgppTools, GzipAgreesWithTheHostBothWays) {
  make_text();
  EXPECT_EQ(shell("cat ten* | dosx gzip -1 | gunzip | cmp - ten* && gzip <ten* | dosx gzip -d | "
                  "cmp - ten*"),
            "");
}

TEST_F(DjgppTools, Bzip2GivesItsInputBack) {
  make_text();
  EXPECT_EQ(shell("dosx bzip2 -1 <ten* >packed && dosx bzip2 -d <packed | cmp - ten*"), "");
}

TEST_F(DjgppTools, GrepSortAndMd5sumAgreeWithTheHost) {
  make_text();
  EXPECT_EQ(shell("dosx grep '^a.*record 99' ten*"), shell("grep '^a.*record 99' ten*"));
  EXPECT_EQ(shell("dosx sort ten* | tr -d '\\r' | md5sum"), shell("LC_ALL=C sort ten* | md5sum"));
  EXPECT_EQ(shell("dosx md5sum -b ten*"), shell("md5sum -b ten*"));
}

TEST_F(DjgppTools, ToolsThatSeekInFilesReadAPipeThrough) {
  EXPECT_EQ(
      shell("seq 30000 | dosx tail -n 1; seq 3 | dosx tac; seq 30000 | dosx wc -c | tr -d ' '"),
      "30000\n3\n2\n1\n168894\n");
}

TEST_F(DjgppTools, ArgumentsArriveExactly) {
  EXPECT_EQ(shell("dosx djecho \"it's\" 'a  \"b\"' $(seq 2000)"),
            shell("echo \"it's\" 'a  \"b\"' $(seq 2000)"));
}

TEST_F(DjgppTools, MakeRunsProgramsAndTheShell) {
  write_file(folder / "Makefile",
             "all:\n\t@echo made> long-output-name.txt\n\t@copy long-output-name.txt second >nul\n"
             "\t@cat second | tr a-z A-Z\n\t@grep -q absent second\n");
  const std::string said = shell("dosx make");
  EXPECT_TRUE(said.starts_with("MADE\n") && said.ends_with("Error 1\nstatus 2")) << said;
}

TEST_F(DjgppTools, BashRunsAPipelineWithLongNames) {
  EXPECT_EQ(shell("dosx bash -c 'for w in b c a; do echo $w; done | sort | tr a-z A-Z >\"A long "
                  "name\"; exit 3'; echo $?; cat 'A long name'"),
            "3\nA\nB\nC\n");
}

TEST_F(DjgppTools, EightShellsWorkInOneFolder) {
  EXPECT_EQ(
      shell(
          "for i in {1..8}; do dosx bash -c \"echo $i | cat | cat >out$i\" & done; wait; cat out?"),
      "1\n2\n3\n4\n5\n6\n7\n8\n");
}

struct WatcomTools : Toolchain, testing::WithParamInterface<std::string> {
  void SetUp() override { use("watcom", "BINW", {"WATCOM=T:\\", "INCLUDE=T:\\H", "DOS4G=quiet"}); }
};

TEST_P(WatcomTools, BuildAProgramThatRunsWithTheExtender) {
  write_file(folder / "hello.c", R"(#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  char *block = calloc(3000000, 1);
  printf("%s %d %.3f\n", argv[argc - 1], block[2999999], 22.0 / (5 + argc));
  fflush(stdout);
  return 7 + system("echo from the shell");
}
)");
  EXPECT_EQ(shell("dosx wcl386 -q -l=" + GetParam() + " hello.c"), "");
  const std::string said = shell("dosx hello word");
  EXPECT_NE(said.find("word 0 3.143\nfrom the shell\n"), std::string::npos) << said;
  EXPECT_TRUE(said.ends_with("status 7")) << said;
}

INSTANTIATE_TEST_SUITE_P(Extenders, WatcomTools,
                         testing::Values("dos4g", "dos32a", "pmodew", "causeway"),
                         [](const auto& extender) { return extender.param; });

struct MasmTools : Toolchain {
  void SetUp() override { use("masm51", ""); }
};

TEST_F(MasmTools, TheBoundAssemblerAndLinkerBuildAProgram) {
  write_file(folder / "hello.asm",
             ".model small\r\n.stack\r\n.data\r\ntext db 'assembled$'\r\n.code\r\nstart: mov ax, "
             "@data\r\nmov ds, ax\r\n"
             "lea dx, text\r\nmov ah, 9\r\nint 21h\r\nmov ax, 4C05h\r\nint 21h\r\nend start\r\n");
  EXPECT_EQ(
      shell("dosx 'T:\\BINB\\MASM.EXE' 'hello;' >log && dosx link 'hello;' >log && dosx hello"),
      "assembledstatus 5");
}

struct PascalTools : Toolchain {
  void SetUp() override {
    use("tp7", "");
    write_file(folder / "hello.pas", "begin writeln('answer ', 6 * 7) end.\r\n");
  }
};

TEST_F(PascalTools, TheCommandLineCompilerBuildsAProgram) {
  EXPECT_EQ(shell("dosx tpc hello.pas >log && dosx hello"), "answer 42\n");
}

using MicrosoftC = Toolchain;

TEST_F(MicrosoftC, EightCompilesRunAtOnceInOneFolder) {
  use("dos/msc7", "");
  if (IsSkipped()) return;
  EXPECT_EQ(
      shell("for f in a b c d e f g h; do for n in $(seq 200); do echo \"int $f$n(int x) { "
            "return x * $n; }\"; done >$f.c; dosx cl /c /Ox $f.c >$f.log 2>&1 || cat $f.log & "
            "done; wait; ls | grep -ci obj"),
      "8\n");
}

}  // namespace
}  // namespace dosx::test
