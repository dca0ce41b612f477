// When the CPU stops, and which bytes it runs.

#include "tests/cpu/on_each_core.h"

namespace dosx::cpu {
namespace {

using namespace names;
using Reason = Exit::Reason;

struct Execution : OnEachCore {
  Execution() { enter_protected_mode(); }

  // Runs what is loaded often enough for every cache to have learned it.
  void warm_up() {
    for (int i = 0; i < 4; ++i) {
      regs.eip = 0;
      ASSERT_TRUE(halted(resume()));
    }
    regs.eip = 0;
  }
};
DOSX_ON_BOTH_CORES(Execution);

TEST_P(Execution, EveryKindOfEndlessLoopSpendsTheBudget) {
  for (const Bytes& loop : std::vector<Bytes>{
           {0xEB, 0xFE},                             // jmp $
           {0xFF, 0xE3},                             // jmp bx
           {0x53, 0xC3},                             // push bx; ret
           {0xE8, 0xFD, 0xFF},                       // call $
           {0xEA, 0, 0, code, 0},                    // jmp far $
           {0x16, 0x17, 0xFB, 0xFA, 0xEB, 0xFA}}) {  // push ss; pop ss; sti; cli; jmp back
    load(loop);
    const uint64_t before = cpu.instructions();
    EXPECT_EQ(cpu.run(200'000).reason, Reason::budget);
    EXPECT_NEAR(static_cast<double>(cpu.instructions() - before), 200'000, 10);
  }
}

TEST_P(Execution, InterruptWaitsForTheInstructionAfterSti) {
  load({0xFA, 0xFB, 0x40, 0x40});  // cli; sti; inc ax; inc ax
  warm_up();
  cpu.load_flags(0, Width::word);
  cpu.request_interrupt(true);
  EXPECT_EQ(resume().reason, Reason::budget);
  EXPECT_EQ(regs.eip, 3U);
  EXPECT_TRUE(cpu.accepts_interrupt());
}

TEST_P(Execution, InterruptRaisedByAPortEndsTheRun) {
  struct Raising : BareCpu {
    using BareCpu::BareCpu;
    void out(uint16_t, Width, uint32_t) override { cpu.request_interrupt(true); }
  } bare(GetParam());
  bare.enter_real_mode();
  bare.cpu.load_flags(flag::interrupt, Width::word);
  EXPECT_EQ(bare.run({0xEE, 0xEB, 0xFE}).reason, Reason::budget);  // out dx, al; jmp $
  EXPECT_EQ(bare.cpu.instructions(), 1U);
}

TEST_P(Execution, LongStringInstructionLetsInterruptsIn) {
  regs.set(cx, 0xFFFF);
  load({0xF3, 0xAA});
  EXPECT_EQ(cpu.run(10).reason, Reason::budget);
  EXPECT_EQ(regs.eip, 0U);
  EXPECT_GT(regs.get(cx), 0);
  EXPECT_EQ(regs.get(di), 0xFFFF - regs.get(cx));
}

TEST_P(Execution, SingleStepSkipsTheInstructionAfterALoadOfSs) {
  regs.set(ax, stack);
  cpu.push(flag::trap, Width::word);
  load({0x9D, 0x90, 0x8E, 0xD0, 0x90, 0x90});  // popf; nop; mov ss, ax; nop; nop
  for (const uint32_t eip : {2U, 5U, 6U}) {
    const Exit exit = resume();
    EXPECT_EQ(exit.fault.exception, Exception::debug);
    EXPECT_EQ(exit.fault.error_code, 0x8000U);
    EXPECT_EQ(regs.eip, eip);
  }
}

TEST_P(Execution, WatchpointsStopBeforeCodeAndAfterData) {
  load({0x8A, 0x07, 0x90, 0x89, 0x07});  // mov al, [bx]; nop; mov [bx], ax
  warm_up();
  cpu.set_watchpoint(1, Watchpoint{{code_base + 2}, 1, Watchpoint::Kind::execute});
  cpu.set_watchpoint(2, Watchpoint{{data_base}, 2, Watchpoint::Kind::write});
  EXPECT_EQ(resume().fault.error_code, 2U);
  EXPECT_EQ(regs.eip, 2U);
  regs.eflags |= flag::resume;
  EXPECT_EQ(resume().fault.error_code, 4U);
  EXPECT_EQ(regs.eip, 5U);
  EXPECT_FALSE(regs.test(flag::resume));
}

TEST_P(Execution, CodeThatChangesItsNextInstructionRunsTheNewOne) {
  enter_real_mode();
  regs.set(cx, 200);
  // again: mov [cs:6], cl; add al, 0; loop again
  EXPECT_TRUE(halted(run({0x2E, 0x88, 0x0E, 6, 0, 0x04, 0, 0xE2, 0xF7})));
  EXPECT_EQ(regs.get(al), low_byte(200 * 201 / 2));
}

TEST_P(Execution, CodeChangedByTheHostOrThroughAnAliasIsSeen) {
  load({0xE8, 1, 0, hlt_opcode, 0xB0, 1, 0xC3});  // call f; hlt; f: mov al, 1; ret
  warm_up();
  memory.write<uint8_t>({code_base + 5}, 2);
  warm_up();
  EXPECT_EQ(regs.get(al), 2);
  memory.map_alias({0x300, 1}, code_base >> page_shift);
  memory.write<uint8_t>({0x300005}, 3);
  warm_up();
  EXPECT_EQ(regs.get(al), 3);
}

TEST_P(Execution, ACalleeThatChangesItsCallerReturnsToTheNewCode) {
  enter_real_mode();
  // call f; mov al, 0; hlt; f: inc byte [cs:4]; ret
  load({0xE8, 3, 0, 0xB0, 0, hlt_opcode, 0x2E, 0xFE, 0x06, 4, 0, 0xC3});
  warm_up();
  EXPECT_EQ(regs.get(al), 4);
}

TEST_P(Execution, AReusedSelectorLeadsToItsNewSegment) {
  for (const uint8_t number : Bytes{1, 2}) {
    memory.write_bytes({0x50000U + number * 0x100U}, Bytes{0xB0, number, 0xCB});  // mov al, n; retf
  }
  load({0x9A, 0, 0, spare, 0, 0x6A, spare, 0x07, 0x26, 0x8A, 0x26, 1,
        0});  // call; es = spare; mov ah, [es:1]
  for (const uint32_t number : {1U, 2U, 1U}) {
    define(spare, make_descriptor(0x50000 + number * 0x100, 0xFF, code_rights));
    warm_up();
    EXPECT_EQ(regs.get(ax), number * 0x101);
  }
}

TEST_P(Execution, TheSameBytesRunAs16BitAnd32BitCode) {
  load({0xB8, 1, 0, 0x40, 0x40});  // mov ax, 1; inc ax; inc ax
  warm_up();
  EXPECT_EQ(regs.get(eax), 3U);
  enter_protected_mode(true);
  warm_up();
  EXPECT_EQ(regs.get(eax), 0x40400001U);
}

TEST_P(Execution, AnInstructionMayLieAcrossPagesOrInExternalMemory) {
  Bytes shared(page_size, hlt_opcode);
  memory.write<uint8_t>({code_base + 0xFFF}, 0xB0);  // mov al, ...
  load({0xE9, 0xFC, 0x0F});
  memory.write_bytes({code_base + 0x1000}, Bytes{7, hlt_opcode});
  warm_up();
  EXPECT_EQ(regs.get(al), 7);
  memory.map_external({(code_base >> page_shift) + 1, 1}, shared.data());
  for (const uint8_t value : Bytes{8, 9}) {
    shared[0] = value;
    warm_up();
    EXPECT_EQ(regs.get(al), value);
  }
  memory.unmap({(code_base >> page_shift) + 1, 1});
  EXPECT_EQ(resume().fault.subject, code_base + 0x1000);
  EXPECT_EQ(regs.eip, 0xFFFU);
}

TEST_P(Execution, MoreCodeThanTheCachesHoldStillRuns) {
  constexpr uint32_t start = 0x100000;
  constexpr uint32_t count = 420'000;
  Bytes additions(count * 2 + 1, hlt_opcode);
  for (uint32_t i = 0; i < count; ++i)
    std::memcpy(&additions[i * 2], "\x03\x07", 2);  // add eax, [edi]
  memory.write_bytes({start}, additions);
  memory.write<uint32_t>({data_base}, 3);

  define(spare, make_descriptor(start, 0xFFFFF, code_rights, true));
  cpu.jump_far(spare, 0);
  EXPECT_TRUE(halted(resume()));
  EXPECT_EQ(regs.get(eax), count * 3);
}

TEST_P(Execution, MoreCodeSegmentsThanTheJitCanNumberStillRun) {
  // inc ax; retf, at offset 0 of a segment that has another limit each time.
  memory.write_bytes({0x50000}, Bytes{0x40, 0xCB});
  load({0x9A, 0, 0, spare, 0});
  for (uint32_t limit = 1; limit <= 9000; ++limit) {
    define(spare, make_descriptor(0x50000, limit, code_rights));
    regs.eip = 0;
    ASSERT_TRUE(halted(resume()));
  }
  EXPECT_EQ(regs.get(ax), 9000);
}

}  // namespace
}  // namespace dosx::cpu
