#include <gtest/gtest.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <fstream>

#include "tests/cpu/bare_cpu.h"

namespace dosx::cpu {
namespace {

bool counts_to_1000(BareCpu& bare) {
  bare.enter_real_mode();
  bare.run({0xB9, 0xE8, 0x03, 0x40, 0xE2, 0xFD});  // mov cx, 1000; again: inc ax; loop again
  return bare.regs.get(Reg16::ax) == 1000;
}

// Makes this process like one on a hardened host, whose mprotect() refuses PROT_EXEC.
bool refuse_generated_code() {
  std::array<sock_filter, 6> rules{{
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
      BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  }};
  const sock_fprog program{rules.size(), rules.data()};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

TEST(ExecutableMemory, WhereItIsRefusedAutoInterpretsAndJitSaysWhy) {
  constexpr int cannot_refuse = 77;
  const auto attempt = [] {
    if (!refuse_generated_code()) _exit(cannot_refuse);
    BareCpu automatic(Core::automatic);
    try {
      const BareCpu named(Core::jit);
    } catch (const std::runtime_error& error) {
      const bool says_why =
          std::string_view(error.what()).starts_with("cannot get executable memory");
      _exit(says_why && counts_to_1000(automatic) ? 0 : 1);
    }
  };
  bool skipped = false;
  const auto is_right = [&](int status) {
    skipped = testing::ExitedWithCode(cannot_refuse)(status);
    return skipped || testing::ExitedWithCode(0)(status);
  };
  EXPECT_EXIT(attempt(), is_right, "");
  if (skipped) GTEST_SKIP() << "this kernel has no system-call filters";
}

TEST(ExecutableMemory, IsNotWritable) {
  BareCpu bare(Core::eager_jit);
  ASSERT_TRUE(counts_to_1000(bare));
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    EXPECT_EQ(line.find(" rwx"), std::string::npos) << line;
  }
}

}  // namespace
}  // namespace dosx::cpu
