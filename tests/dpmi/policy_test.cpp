// Each key of dosx.json, as a client sees it.

#include "dosx/app/statistics.h"
#include "tests/dpmi/remote_client.h"

namespace dosx::dpmi {
namespace {

using config::kib;
using config::mib;

struct Policy : test::RemoteClient {
  // Frees a large block and a small one above it, between blocks that stay, and asks for a small
  // one.
  uint32_t offset_of_block_among_holes() {
    const Block large = allocate(64 * kib);
    allocate(4 * kib);
    const Block small = allocate(8 * kib);
    allocate(4 * kib);
    EXPECT_EQ(call(0x0502, 0, large.handle), 0);
    EXPECT_EQ(call(0x0502, 0, small.handle), 0);
    return allocate(8 * kib).address - large.address;
  }
};

TEST_F(Policy, ExtendedIsTheSizeOfThePool) {
  settings.memory.extended = 8 * mib;
  EXPECT_EQ(reported(0x0500, 0), 8 * mib);
  EXPECT_EQ(call(0x0501, 8 * mib + 1), 0x8013);
  allocate(5 * mib);
  EXPECT_EQ(reported(0x0500, 0), 3 * mib);
  EXPECT_EQ(reported(0x0500, 0x18), 8 * mib / page_size);
  EXPECT_EQ(reported(0x050B, 0x04), 5 * mib);
}

TEST_F(Policy, PerClientLimitsOneClientOfALargerPool) {
  settings.memory.extended = 8 * mib;
  settings.memory.per_client = 2 * mib;
  EXPECT_EQ(reported(0x050B, 0x08), 8 * mib);
  EXPECT_EQ(reported(0x050B, 0x18), 2 * mib);
  const Block block = allocate(2 * mib);
  EXPECT_EQ(call(0x0501, 1), 0x8013);
  EXPECT_EQ(call(0x0503, 2 * mib + 1, block.handle), 0x8013);
}

TEST_F(Policy, ReportedFreeCapsReportsButNotAllocations) {
  settings.memory.reported_free = mib;
  EXPECT_EQ(reported(0x0500, 0), mib);
  EXPECT_EQ(reported(0x0500, 0x14), mib / page_size);
  EXPECT_EQ(reported(0x050B, 0x28), mib);
  EXPECT_EQ(call(0x0501, 100 * mib), 0);
}

TEST_F(Policy, ConventionalBoundsDosBlocks) {
  settings.memory.conventional = 256 * kib;
  EXPECT_EQ(call(0x0100, make_dword(256 * kib / 16, 0)), 8);
  EXPECT_EQ(call(0x0100, make_dword(192 * kib / 16, 0)), 0);
}

TEST_F(Policy, MaxLockedBoundsLocks) {
  settings.memory.max_locked = 8 * kib;
  const Block block = allocate(mib);
  EXPECT_EQ(reported(0x0500, 0x08), 2);
  EXPECT_EQ(reported(0x050B, 0x20), 8 * kib);
  EXPECT_EQ(call(0x0600, block.address + 1, 8 * kib), 0x8013);
  EXPECT_EQ(call(0x0600, block.address, 8 * kib), 0);
  EXPECT_EQ(call(0x0600, block.address, 8 * kib), 0);
}

TEST_F(Policy, MaxHandlesBoundsBlocks) {
  settings.memory.max_handles = 2;
  allocate(1);
  const Block second = allocate(1);
  EXPECT_EQ(call(0x0501, 1), 0x8016);
  EXPECT_EQ(call(0x0504, 1), 0x8016);
  EXPECT_EQ(call(0x0502, 0, second.handle), 0);
  EXPECT_EQ(call(0x0501, 1), 0);
}

TEST_F(Policy, MaxSelectorsBoundsTheLdt) {
  settings.memory.max_selectors = 64;
  EXPECT_EQ(call(0x000D, make_dword(64 * 8 + 7, 0)), 0x8022);
  while (call(0x0000, 1) == 0) EXPECT_LT(registers().get(cpu::Reg16::ax), 64 * 8);
  EXPECT_EQ(call(0x0002, make_dword(0xB800, 0)), 0x8011);
  EXPECT_EQ(call(0x000A, make_dword(64 * 8 - 1, 0)), 0x8011);
  EXPECT_EQ(call(0x0100, make_dword(1, 0)), 0x8011);
}

TEST_F(Policy, AscendingPlacesAboveEveryBlock) {
  EXPECT_EQ(offset_of_block_among_holes(), 80 * kib);
}

TEST_F(Policy, FirstFitTakesTheLowestHole) {
  settings.memory.placement = config::Placement::first_fit;
  EXPECT_EQ(offset_of_block_among_holes(), 0);
}

TEST_F(Policy, BestFitTakesTheSmallestHole) {
  settings.memory.placement = config::Placement::best_fit;
  EXPECT_EQ(offset_of_block_among_holes(), 68 * kib);
}

TEST_F(Policy, PoisonFillsNewBlocksAndIsAdmitted) {
  settings.memory.fill = config::Fill::poison;
  const Block block = allocate(4);
  EXPECT_EQ(system().machine.memory.read<uint32_t>({block.address}), 0xCCCCCCCC);
  EXPECT_EQ(call(0x0401), 0);
  EXPECT_EQ(registers().get(cpu::Reg16::ax) & 0x10, 0);
}

TEST_F(Policy, PoisonCatchesUseAfterFree) {
  EXPECT_TRUE(Rig().passes("dpmi/misuse.com", {"u"}));
  settings.memory.fill = config::Fill::poison;
  EXPECT_EQ(run("dpmi/misuse.com", {"u"}), 255);
  EXPECT_NE(messages.find("page fault"), std::string::npos);
}

TEST_F(Policy, GuardPagesCatchOverruns) {
  EXPECT_TRUE(Rig().passes("dpmi/misuse.com", {"o"}));
  settings.memory.guard_pages = true;
  EXPECT_EQ(run("dpmi/misuse.com", {"o"}), 255);
  EXPECT_NE(messages.find("linear address 00201000"), std::string::npos) << messages;
}

TEST_F(Policy, VersionChangesOnlyWhatIsReported) {
  settings.dpmi_version = config::DpmiVersion::v1_0;
  EXPECT_EQ(call(0x0400), 0);
  EXPECT_EQ(registers().get(cpu::Reg16::ax), 0x0100);
}

TEST_F(Policy, UnknownFunctionFailsAndIsNamedOnce) {
  EXPECT_EQ(call(0x0F42), 0x8001);
  EXPECT_EQ(call(0x0F42), 0x8001);
  EXPECT_EQ(messages, "dosx: INT 31h function 0F42h is not supported\n");
}

TEST_F(Policy, StatisticsListWhatAClientLeaked) {
  EXPECT_EQ(run("dpmi/child16.com"), 7);
  const std::string text = app::statistics(system());
  EXPECT_NE(text.find("\"CHILD16\" leaked 1 memory block (65536 bytes), 1 selector, 1 DOS block, 1 "
                      "callback, 1 locked page\n"),
            std::string::npos)
      << text;
  EXPECT_NE(text.find("peak extended memory: 64 KiB"), std::string::npos);
}

}  // namespace
}  // namespace dosx::dpmi
