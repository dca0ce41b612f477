#include "tests/support/host_script.h"

namespace dosx::test {
namespace {

struct DosCommand : HostScript {
  DosCommand() {
    for (const std::string name : {"cat.com", "show.com", "counter.com"}) {
      std::filesystem::copy_file(guest_path("dos/" + name), folder / name);
    }
  }
};

TEST_F(DosCommand, KeepsItsTwoOutputsApartByteForByte) {
  EXPECT_EQ(
      shell("head -c 300000 /dev/urandom >in; dosx cat.com <in >a 2>b; cmp in a; od -An -c b"),
      "   d   o   n   e  \\n\n");
}

TEST_F(DosCommand, WorksInAPipelineWithNoDisplay) {
  EXPECT_EQ(shell("unset DISPLAY; head -c 300000 /dev/urandom >in;"
                  "cat in | dosx cat.com | dosx cat.com | cmp - in"),
            "done\ndone\n");
}

TEST_F(DosCommand, PassesInputOnBeforeItsEnd) {
  EXPECT_EQ(shell("mkfifo back; { echo ping; read -r answer <back; echo $answer; } | dosx cat.com |"
                  "{ read -r line; echo $line pong >back; cat; }"),
            "ping pong\ndone\n");
}

TEST_F(DosCommand, AppendsWhereTheHostLeftOff) {
  EXPECT_EQ(shell("echo one >log; dosx show.com two >>log; { echo three; dosx show.com; echo five; "
                  "} >more; cat log more"),
            "one\n[ two]\nthree\n[]\nfive\n");
}

TEST_F(DosCommand, TimesOutWhileAPipeHoldsItUp) {
  options = {"--timeout", "0.3"};
  EXPECT_EQ(shell("mkfifo pipe; exec 3<>pipe; dosx cat.com <&3 2>/dev/null; echo $?;"
                  "truncate -s 9M big; dosx cat.com <big >&3 2>/dev/null; echo $?"),
            "124\n124\n");
}

TEST_F(DosCommand, EndsWhenItsReaderHasGone) {
  EXPECT_EQ(shell("truncate -s 9M big; dosx cat.com <big | true"), "status 141");
}

TEST_F(DosCommand, HearsThatItsOutputIsFull) {
  EXPECT_EQ(shell("dosx cat.com <show.com >/dev/full"), "status 2");
}

TEST_F(DosCommand, HearsOfAFullDisk) {
  if (is_under_wine()) GTEST_SKIP() << "a limit on the size of files would bind Wine itself too";
  EXPECT_EQ(shell("truncate -s 9M big; ulimit -f 100; dosx command /c copy big copied"),
            "Insufficient disk space\nstatus 1");
}

TEST_F(DosCommand, RunsABatchFileWithArgumentsAndAnExitCode) {
  write_file(folder / "a long name.bat",
             "@echo %1\r\n@command /c show 7 | cat 2>nul\r\n@show 3\r\n");
  EXPECT_EQ(shell("dosx 'a long name.bat' 'two words'"), "\"two words\"\n[ 7 ]\n[ 3]\nstatus 3");
}

TEST_F(DosCommand, RefusesACommandLineThatItCannotPassWhole) {
  const std::string said = shell("dosx show.com " + std::string(130, 'x'));
  EXPECT_NE(said.find("too long"), std::string::npos) << said;
  EXPECT_TRUE(said.ends_with("status 125")) << said;
}

TEST_F(DosCommand, StartsFromAVeryDeepFolder) {
  EXPECT_EQ(
      shell("deep=$(printf 'a folder with a long name/%.0s' {1..30}); mkdir -p \"$deep\" work;"
            "cp show.com \"$deep\"; dosx \"$deep/show.com\" e | tail -1;"
            "cd work; dosx \"../$deep/show.com\" 4"),
      "D:\\SHOW.COM\n[ 4]\nstatus 4");
}

TEST_F(DosCommand, FollowsLinksOnlyWithinItsDrive) {
  EXPECT_EQ(
      shell("mkdir c out; echo secret >out/file; cd c; echo plain >real; ln -s real inside;"
            "ln -s ../out folder; ln -s ../out/file file; ln -s ../out/new dangling;"
            "printf '%s\\n' '@echo off' 'type inside' 'type file' 'type folder\\file' 'echo x>file'"
            " 'echo x>dangling' 'echo x>folder\\new' 'del folder\\file' 'dir /b folder\\*' 'dir "
            "/b' >t.bat;"
            "dosx t.bat 2>/dev/null; ls ../out; cat ../out/file"),
      "plain\ninside\nreal\nt.bat\nfile\nsecret\n");
}

TEST_F(DosCommand, TellsApartNamesThatDifferOnlyInCase) {
  EXPECT_EQ(shell("echo lower >name; echo upper >NAME; dosx command /c type name NAME"),
            "lower\nupper\n");
}

TEST_F(DosCommand, EightShareOneFolderAndOneLock) {
  EXPECT_EQ(
      shell("mkdir temp; printf '\\0\\0' >count; for i in {1..8}; do dosx counter.com & done; wait;"
            "od -An -tu2 count | tr -d ' '; ls temp | wc -l"),
      "200\n8\n");
}

}  // namespace
}  // namespace dosx::test
