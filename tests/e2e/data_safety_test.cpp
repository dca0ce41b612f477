// Ways in which a user's data could be lost without a word.

#include <fmt/core.h>

#include "tests/support/host_script.h"

namespace dosx::test {
namespace {

struct UsersData : HostScript {
  UsersData() {
    for (const std::string name :
         {"dos/cat.com", "dos/show.com", "dos/holder.com", "unruly/keys.exe"}) {
      std::filesystem::copy_file(guest_path(name), folder / guest_path(name).filename());
    }
  }

  // Starts a command in the background as $held, and waits for its first byte. Descriptor 3 is its
  // input.
  static std::string holding(const std::string& arguments) {
    return "rm -f in out; mkfifo in; \"${start[@]}\" " + arguments +
           " <in >out 2>/dev/null & held=$!; exec 3>in; until [ -s out ]; do sleep 0.05; done; ";
  }
};

TEST_F(UsersData, AFileDoesNotTakeThePlaceOfAClosedStream) {
  if (is_under_wine()) GTEST_SKIP() << "Wine's own start needs its standard streams";
  for (const std::string closing : {">&- 2>/dev/null", ">/dev/null 2>&-", "<&- >&- 2>&-"}) {
    EXPECT_EQ(shell("rm -f TABLE.DBF; dosx holder.com 4 " + closing + "; cat TABLE.DBF"), "ok");
  }
}

TEST_F(UsersData, ProcessesThatWriteOneIniFileKeepEachOthersKeys) {
  EXPECT_EQ(shell("for s in a b c d; do dosx --headless keys.exe $s || echo failed & done; wait;"
                  "grep -c = KEYS.INI; ls KEYS*"),
            "800\nKEYS.INI\n");
}

TEST_F(UsersData, ATableThatAnotherProcessHasOpenStays) {
  for (const std::string mode : {"0", "4"}) {
    EXPECT_EQ(
        shell(holding("holder.com " + mode) +
              "for c in 'del table.dbf' 'ren table.dbf x' 'echo>table.dbf'; do "
              "dosx command /c \"$c\"; done 2>&1 3>&- | grep -c 'Sharing violation';"
              "exec 3>&-; wait; cat TABLE.DBF; dosx command /c del table.dbf; [ ! -e TABLE.DBF ]"),
        "3\nok");
  }
}

TEST_F(UsersData, EachProcessHasATemporaryFolderOfItsOwn) {
  write_file(folder / "t.bat",
             "@if exist %TMP%\\x echo shared\r\n@echo %1>%TMP%\\x\r\n@type %TEMP%\\x");
  EXPECT_EQ(shell("dosx t.bat a; dosx t.bat b; [ ! -e x ]"), "a\nb\n");
}

TEST_F(UsersData, TheTemporaryFolderGoesAtASignalOrAfterAKill) {
  if (is_under_wine()) GTEST_SKIP() << "Wine passes on neither signals nor TMPDIR";
  write_file(folder / "t.bat", "@md %TMP%\\d\r\n@echo x>%TMP%\\d\\x\r\n@pause");
  const std::string start = "mkdir -p tmp; export TMPDIR=$PWD/tmp; " + holding("t.bat");
  for (const std::string signal : {"TERM", "HUP"}) {
    EXPECT_EQ(
        shell(fmt::format("{}{{ kill -{} $held; wait $held; }} 2>/dev/null; kill -l $?; ls tmp",
                          start, signal)),
        signal + '\n');
  }
  EXPECT_EQ(shell(start + "count() { dosx t.bat </dev/null >/dev/null; ls tmp | wc -l; }; count;"
                          "{ kill -KILL $held; wait; } 2>/dev/null; count"),
            "1\n0\n");
}

TEST_F(UsersData, AFullPipeFailsOnceAndItsReaderIsNotRun) {
  EXPECT_EQ(shell("truncate -s 300M big; dosx command /c 'type big | show'"),
            "Insufficient disk space - standard output\n"
            "Pipe is full, so this was not run - show\nstatus 1");
}

TEST_F(UsersData, ReadingStopsWithAnErrorWhereDosOffsetsEnd) {
  EXPECT_EQ(shell("truncate -s 5G big; dosx command /c copy /b big nul"),
            "File is larger than the 4 GiB that DOS can read\nstatus 1");
}

TEST_F(UsersData, AScriptTypesForAProgramThatReadsStandardInput) {
  options = {"--timeout", "30"};
  write_file(folder / "s", "wait idle\ntype \"one\\ntwo\"\n");
  EXPECT_EQ(shell("dosx --script s cat.com 2>/dev/null"), "one\ntwo");
  EXPECT_EQ(shell("mkfifo open; exec 3<>open; dosx --script s cat.com <&3 2>/dev/null"),
            "one\ntwo");
  write_file(folder / "s", "type a\n");
  EXPECT_EQ(shell("echo data >in; dosx --script s cat.com <in 2>/dev/null"), "data\n");
}

TEST_F(UsersData, AWindowsFolderThatCannotBeReadIsSaidToBeSo) {
  if (is_under_wine()) GTEST_SKIP() << "Wine's server opens files with its own rights";
  // Root may read anything, unless it gives that up.
  const std::string text = shell(
      "mkdir -p c/W/SYSTEM; touch c/W/SYSTEM/KRNL386.EXE; chmod 0 c/W/SYSTEM;"
      "[ $EUID = 0 ] && start=(setpriv --bounding-set=-dac_override,-dac_read_search "
      "\"${start[@]}\");"
      "dosx --windows c/W; echo $?; chmod 755 c/W/SYSTEM");
  EXPECT_TRUE(text.starts_with("126\n")) << text;
  EXPECT_NE(text.find("SYSTEM cannot be read; check its permissions"), std::string::npos) << text;
}

}  // namespace
}  // namespace dosx::test
