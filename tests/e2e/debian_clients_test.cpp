// DPMI clients that others wrote, built here from what Debian ships.

#include <gtest/gtest.h>

#include "tests/support/process.h"

namespace dosx::test {
namespace {

struct DebianClients : testing::Test {
  void build(const std::vector<std::string>& command) const {
    const Finished finished = Process(command, folder.path()).wait();
    ASSERT_EQ(finished.status, 0) << finished.output << finished.error;
  }
  // fasm is a 32-bit program, which not every kernel runs.
  void fasm(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"qemu-i386", "/usr/bin/fasm"});
    build(arguments);
  }
  std::string output_of(const std::string& tool) const {
    fasm({"/usr/share/fasm/tools/dos/" + tool + ".asm", tool + ".exe"});
    const Finished finished = run_dosx({tool + ".exe", "a.fas", tool + ".txt"}, folder.path());
    EXPECT_EQ(finished.status, 0) << finished.error;
    return read_file(folder / (tool + ".txt"));
  }

  TempFolder folder;
};

TEST_F(DebianClients, FasmsToolsReadASymbolFile) {
  write_file(folder / "a.asm",
             "org 100h\nmacro two x {db x,x}\nstart: two 7\nmov ax,start\nanswer=42\n");
  fasm({"a.asm", "a.bin", "-s", "a.fas"});
  EXPECT_NE(output_of("prepsrc").find("db 7,7\r\n"), std::string::npos);
  EXPECT_EQ(output_of("symbols"),
            "start: 0x0000000000000100, defined in a.asm[3]\r\n"
            "answer: 0x000000000000002A, defined in a.asm[5]\r\n");
  EXPECT_NE(output_of("listing").find("00000002: B8 00 01"), std::string::npos);
}

TEST_F(DebianClients, TheGo32StubLoadsA32BitProgram) {
  write_file(folder / "hello.s", R"(
        .globl start
start:  movl $text, %edx
        movl $5, %ecx
        movl $1, %ebx
        movb $0x40, %ah
        int $0x21
        movl $0x4C2A, %eax
        int $0x21
        .data
        .fill 100000
text:   .ascii "hello"
)");
  build({"i386-pc-msdosdjgpp-as", "hello.s", "-o", "hello.o"});
  build({"i386-pc-msdosdjgpp-ld", "hello.o", "-o", "hello.exe"});
  const Finished finished = run_dosx({"hello.exe"}, folder.path());
  EXPECT_EQ(finished.status, 42) << finished.error;
  EXPECT_EQ(finished.output, "hello");
}

}  // namespace
}  // namespace dosx::test
