#include "tests/cpu/on_each_core.h"

namespace dosx::cpu {
namespace {

using namespace names;
using enum Exception;

struct Protection : OnEachCore {
  static constexpr uint32_t spare_error = spare & ~3U;
  Protection() { enter_protected_mode(); }

  void use_as_ds(const Descriptor& descriptor) {
    define(spare, descriptor);
    cpu.load_segment(ds, spare);
  }
};
DOSX_ON_BOTH_CORES(Protection);

TEST_P(Protection, TheLastByteOfAnAccessMustBeWithinTheLimit) {
  use_as_ds(make_descriptor(data_base, 0x123, data_rights));
  EXPECT_TRUE(halted(run({0xA1, 0x22, 0x01})));  // mov ax, [122h]
  expect_fault({0xA1, 0x23, 0x01}, general_protection);
  expect_fault({0x66, 0xA3, 0x21, 0x01}, general_protection);  // mov [121h], eax
}

TEST_P(Protection, ExpandDownSegmentHoldsTheOffsetsAboveItsLimit) {
  use_as_ds(make_descriptor(data_base, 0xFF, data_rights | rights::expand_down));
  EXPECT_TRUE(halted(run({0xA3, 0x00, 0x01, 0xA3, 0xFE, 0xFF})));  // mov [100h], ax; mov [-2], ax
  expect_fault({0xA0, 0xFF, 0x00}, general_protection);
  expect_fault({0xA1, 0xFF, 0xFF}, general_protection);
  use_as_ds(make_descriptor(data_base, 0xFF, data_rights | rights::expand_down, true));
  EXPECT_TRUE(halted(run({0xA1, 0xFF, 0xFF})));
}

TEST_P(Protection, BasePlusOffsetWrapsAt4GiB) {
  use_as_ds(make_descriptor(0x100000, ~0U, data_rights));
  memory.write<uint8_t>({0x46C}, 0x5A);
  EXPECT_TRUE(halted(run({0x67, 0xA0, 0x6C, 0x04, 0xF0, 0xFF})));  // mov al, [46Ch - 100000h]
  EXPECT_EQ(regs.get(al), 0x5A);
}

TEST_P(Protection, RightsAreEnforcedAtEachAccess) {
  use_as_ds(make_descriptor(data_base, 0xFFFF, data_rights & ~rights::writable));
  EXPECT_TRUE(halted(run({0x38, 0x07})));                // cmp [bx], al
  expect_fault({0x00, 0x07}, general_protection);        // add [bx], al
  expect_fault({0x2E, 0x88, 0x07}, general_protection);  // mov [cs:bx], al
  cpu.load_segment(ds, 0);
  expect_fault({0x8A, 0x07}, general_protection);
}

TEST_P(Protection, LoadsOfAnAbsentSegmentChangeNothing) {
  define(spare, make_descriptor(code_base, 0xFFFF, code_rights & ~rights::present));
  for (const uint32_t word : {0x0202U, uint32_t{spare}, 0x100U}) cpu.push(word, Width::word);
  regs.set(bp, regs.get(sp));
  regs.set(ax, spare);
  for (const Bytes& instruction : std::vector<Bytes>{{0x8E, 0xC0},            // mov es, ax
                                                     {0xC5, 0x76, 0},         // lds si, [bp]
                                                     {0x9A, 0, 1, spare, 0},  // call far
                                                     {0xEA, 0, 1, spare, 0},  // jmp far
                                                     {0xFF, 0x5E, 0},         // call far [bp]
                                                     {0xCA, 8, 0},            // retf 8
                                                     {0xCF}}) {               // iret
    expect_fault(instruction, segment_not_present, spare_error);
  }
  cpu.pop(Width::word);
  expect_fault({0x1F}, segment_not_present, spare_error);  // pop ds
}

TEST_P(Protection, StackSegmentMustBePresentWritableAndOfThisRing) {
  const Bytes load_ss{0x8E, 0xD0};
  expect_fault(load_ss, general_protection, 0);
  regs.set(ax, spare);
  define(spare, make_descriptor(0, 0xFFFF, data_rights & ~rights::present));
  expect_fault(load_ss, stack_fault, spare_error);
  define(spare, make_descriptor(0, 0xFFFF, data_rights & ~rights::writable));
  expect_fault(load_ss, general_protection, spare_error);
  regs.set(ax, data - 1);
  expect_fault(load_ss, general_protection, data & ~3U);
}

TEST_P(Protection, StackOverflowLeavesThePointerAlone) {
  define(spare, make_descriptor(stack_base, 0xFFF, data_rights));
  cpu.load_segment(ss, spare);
  regs.set(esp, 2);
  expect_fault({0x60}, stack_fault);                 // pusha
  expect_fault({0x9A, 0, 1, code, 0}, stack_fault);  // call far
  expect_fault({0xC8, 8, 0, 0}, stack_fault);        // enter 8, 0
}

TEST_P(Protection, SmallStackUsesOnlySp) {
  regs.set(esp, 0xABCD0000);
  EXPECT_TRUE(halted(run({0x66, 0x6A, 7})));  // push dword 7
  EXPECT_EQ(regs.get(esp), 0xABCDFFFC);
  EXPECT_EQ(memory.read<uint32_t>({stack_base + 0xFFFC}), 7U);
}

TEST_P(Protection, JumpsBeyondTheLimitFaultAtTheJump) {
  define(code, make_descriptor(code_base, 0xFF, code_rights));
  cpu.jump_far(code, 0);
  regs.set(ax, 0x100);
  cpu.push(0x100, Width::word);
  for (const Bytes& jump : std::vector<Bytes>{
           {0xE9, 0, 1}, {0xE8, 0, 1}, {0xFF, 0xD0}, {0xC3}, {0xEA, 0, 1, code, 0}}) {
    expect_fault(jump, general_protection);
  }
}

TEST_P(Protection, AnInstructionThatCrossesTheLimitDoesNotRun) {
  define(code, make_descriptor(code_base, 2, code_rights));
  cpu.jump_far(code, 0);
  EXPECT_EQ(run({0x43, 0xB8, 1, 1}).fault.exception, general_protection);  // inc bx; mov ax, 101h
  EXPECT_EQ(regs.eip, 1U);
  EXPECT_EQ(regs.get(bx), 1);
  EXPECT_EQ(regs.get(ax), 0);
}

TEST_P(Protection, OtherRingsAndMissingEntriesAreRefused) {
  define(spare, make_descriptor(code_base, 0xFFFF, 0x9A));
  regs.set(ax, spare);
  expect_fault({0x8E, 0xD8}, general_protection, spare_error);
  expect_fault({0xEA, 0, 0, spare, 0}, general_protection, spare_error);
  regs.set(ax, 0x107);
  expect_fault({0x8E, 0xD8}, general_protection, 0x104);
  expect_fault({0x0F, 0x01, 0x17}, general_protection);  // lgdt [bx]
}

TEST_P(Protection, RepeatedStringRestartsWhereItFaulted) {
  memory.unmap({(data_base >> page_shift) + 1, 1});
  regs.set(di, 0xFF0);
  regs.set(cx, 0x10);
  regs.set(ax, 0x1234);
  const Exit exit = run({0xF3, 0xAB});  // rep stosw
  EXPECT_EQ(exit.fault.exception, page_fault);
  EXPECT_EQ(exit.fault.subject, data_base + 0x1000);
  EXPECT_EQ(exit.fault.error_code, 6U);
  EXPECT_EQ(regs.get(cx), 8);
  memory.map_ram({(data_base >> page_shift) + 1, 1});
  EXPECT_TRUE(halted(resume()));
  EXPECT_EQ(regs.get(di), 0x1010);
  EXPECT_EQ(memory.read<uint16_t>({data_base + 0x100E}), 0x1234);
}

TEST_P(Protection, ALoadSetsTheAccessedBit) {
  define(spare, make_descriptor(0, 0, data_rights));
  regs.set(ax, spare);
  for (int i = 0; i < 3; ++i) {
    EXPECT_TRUE(halted(run({0x8E, 0xC0})));
    EXPECT_EQ(memory.read<Descriptor>(ldt + (spare & ~7U)).access, data_rights | rights::accessed);
    define(spare, make_descriptor(0, 0, data_rights));
  }
}

TEST_P(Protection, DescriptorsCanBeInspectedWithoutFaults) {
  define(spare, make_descriptor(0, 0x1FFFFF, 0x70, true));
  regs.set(bx, spare);
  // lar eax, bx; lsl ecx, bx; verr bx; setz dl; verw bx; setz dh
  EXPECT_TRUE(halted(run({0x66, 0x0F, 0x02, 0xC3, 0x66, 0x0F, 0x03, 0xCB, 0x0F, 0x00,
                          0xE3, 0x0F, 0x94, 0xC2, 0x0F, 0x00, 0xEB, 0x0F, 0x94, 0xC6})));
  EXPECT_EQ(regs.get(eax), 0x00C07000U);
  EXPECT_EQ(regs.get(ecx), 0x1FFFFFU);
  EXPECT_EQ(regs.get(dx), 0x0001);
  define(spare, {});
  regs.eflags |= flag::zero;
  EXPECT_TRUE(halted(run({0x0F, 0x03, 0xCB})));
  EXPECT_FALSE(regs.test(flag::zero));
  EXPECT_EQ(regs.get(ecx), 0x1FFFFFU);
}

TEST_P(Protection, ArplOnlyRaisesTheRpl) {
  regs.set(ax, 0x21);
  regs.set(bx, 2);
  regs.set(cx, 3);
  EXPECT_TRUE(halted(run({0x63, 0xD8, 0x63, 0xD9})));  // arpl ax, bx; arpl cx, bx
  EXPECT_EQ(regs.get(ax), 0x22);
  EXPECT_EQ(regs.get(cx), 3);
  EXPECT_FALSE(regs.test(flag::zero));
}

TEST_P(Protection, CallGateLeadsToItsOwnTargetWithItsOwnSize) {
  define(spare, {.limit_low = 5, .base_low = code, .access = 0xEC});
  EXPECT_TRUE(halted(run({0x9A, 0x34, 0x12, spare, 0})));
  EXPECT_EQ(cpu.segment(cs), code);
  EXPECT_EQ(cpu.pop(Width::dword), 5U);
  EXPECT_EQ(cpu.pop(Width::dword), code);
}

TEST_P(Protection, AClientCanFindTheTables) {
  define(0x18, make_descriptor(ldt.value, 0xFF, 0x82));
  EXPECT_TRUE(halted(run({0x0F, 0x01, 0x07, 0x0F, 0x00, 0xC0})));  // sgdt [bx]; sldt ax
  EXPECT_EQ(memory.read<Linear>({data_base + 2}), gdt);
  EXPECT_EQ(regs.get(ax), 0x18);
}

TEST_P(Protection, Ring3MayUseCr0ButNotLeaveProtectedMode) {
  // clts; mov cr0, eax; mov ebx, cr0
  EXPECT_TRUE(halted(run({0x0F, 0x06, 0x0F, 0x22, 0xC0, 0x0F, 0x20, 0xC3})));
  EXPECT_EQ(regs.get(ebx) & 1, 1U);
  EXPECT_EQ(cpu.mode(), Mode::protected_mode);
}

TEST_P(Protection, RealModeHas64KiBLimitsAndCannotBeLeft) {
  enter_real_mode();
  expect_fault({0xA1, 0xFF, 0xFF}, general_protection);
  expect_fault({0x67, 0xA0, 0, 0, 1, 0}, general_protection);
  expect_fault({0x0F, 0x02, 0xC3}, invalid_opcode);  // lar
  regs.set(ax, 1);
  EXPECT_EQ(run({0x0F, 0x01, 0xF0}).reason, Exit::Reason::raw_protected_mode);  // lmsw ax
  EXPECT_EQ(regs.eip, 0U);
}

TEST_P(Protection, ItIsA486WithoutCpuid) {
  constexpr uint32_t id_flag = 1U << 21;
  cpu.push(flag::alignment_check | id_flag, Width::dword);
  EXPECT_TRUE(halted(run({0x66, 0x9D, 0x66, 0x9C})));  // popfd; pushfd
  EXPECT_EQ(cpu.pop(Width::dword), flag::alignment_check | flag::iopl | flag::always_set);
  expect_fault({0x0F, 0xA2}, invalid_opcode);
  expect_fault({0xF0, 0x01, 0xC0}, invalid_opcode);  // lock add ax, ax
  expect_fault(Bytes(16, 0x66), general_protection);
}

TEST_P(Protection, DivisionFaultsAreRestartable) {
  expect_fault({0xF7, 0xF3}, divide_error);  // div bx
  regs.set(eax, 0x80000000);
  regs.set(edx, ~0U);
  regs.set(ebx, ~0U);
  expect_fault({0x66, 0xF7, 0xFB}, divide_error);  // idiv ebx
  expect_fault({0x66, 0xF7, 0xF3}, divide_error);
}

}  // namespace
}  // namespace dosx::cpu
