#include "dosx/dos/names.h"
#include "tests/dos/dos_rig.h"

namespace dosx::dos {
namespace {

struct Tables : DosRig {
  memory::Ref<ListOfLists> lists() {
    const Regs found = call({0x5200});
    return {machine.memory,
            RealPtr::at(found.es, low_word(found.bx - uint32_t{offsetof(ListOfLists, first_dpb)}))};
  }
  memory::Ref<Psp> psp() { return {machine.memory, RealPtr::at(call({0x6200}).bx)}; }
};

// Windows finds the size of an SFT entry in this way.
TEST_F(Tables, OpeningConFiveTimesLeavesItsNameOneEntryApart) {
  for (int i = 0; i < 5; ++i) on_path(0x3D00, "CON");
  std::vector<uint8_t> bytes(0x80000);
  machine.memory.read_bytes({}, bytes);
  const std::string memory(bytes.begin(), bytes.end());
  int triples = 0;
  for (size_t at = 0; (at = memory.find("CON ", at + 1)) != std::string::npos;) {
    const size_t second = memory.find("CON ", at + 1);
    if (second == std::string::npos || memory.find("CON ", second + 1) != 2 * second - at) continue;
    EXPECT_EQ(second - at, sizeof(SftEntry));
    ++triples;
  }
  EXPECT_GT(triples, 0);
}

TEST_F(Tables, ABlockThatAGuestLinksInHoldsFiles) {
  put("a.txt", "abcdef");
  const RealPtr first = lists().get(&ListOfLists::first_sft);
  const RealPtr own = RealPtr::at(call({0x4800, 0x20}).ax);
  machine.memory.write(own.linear(), SftBlock{read<SftBlock>(first).next, 4});
  machine.memory.copy(own.linear() + sizeof(SftBlock),
                      read<SftBlock>(first).next.linear() + sizeof(SftBlock), sizeof(SftEntry));
  machine.memory.write(first.linear(), own);
  const uint16_t file = on_path(0x3D00, "a.txt").ax;
  const memory::Ref<SftEntry> entry(machine.memory, own + sizeof(SftBlock) + sizeof(SftEntry));
  EXPECT_EQ(from_fcb_name(entry.get(&SftEntry::name)), "A.TXT");
  EXPECT_EQ(entry.get(&SftEntry::size), 6U);
  entry.set(&SftEntry::position, 4);
  EXPECT_EQ(read(file, 9), "ef");
}

TEST_F(Tables, LoopedChainsDoNotHangTheHost) {
  const RealPtr first = lists().get(&ListOfLists::first_sft);
  machine.memory.write(first.linear(), SftBlock{first, 0});
  const RealPtr console_header = lists().get(&ListOfLists::console_device);
  machine.memory.write(console_header.linear(), console_header);
  EXPECT_EQ(on_path(0x3C00, "a").error(), 4);
  EXPECT_EQ(on_path(0x4300, "a").error(), 2);
}

TEST_F(Tables, HandlesAreLookedUpThroughTheCurrentPsp) {
  put("a.txt", "abc");
  const uint16_t parent = call({0x6200}).bx;
  const uint16_t inherited = on_path(0x3D00, "a.txt").ax;
  const uint16_t kept_back = on_path(0x3D80, "a.txt").ax;
  const uint16_t child = call({0x4800, 0x10}).ax;
  call({.ax = 0x5500, .dx = child, .si = 0x1234});
  EXPECT_EQ(psp().get(&Psp::parent), parent);
  EXPECT_EQ(psp().get(&Psp::memory_end), 0x1234);
  EXPECT_EQ(read(kept_back, 1), "error 6");
  EXPECT_EQ(read(inherited, 1), "a");
  kernel().close_files(child);
  call({0x5000, parent});
  EXPECT_EQ(read(inherited, 1), "b");
}

TEST_F(Tables, TheCurrentDriveAndDirectoryLiveInGuestMemory) {
  put("d/sub/a", "found");
  settings.drives['D'] = {drive_c / "d"};
  machine.memory.write_string(lists().get(&ListOfLists::cds_array).linear() + 3 * sizeof(Cds),
                              "D:\\SUB");
  kernel().sda().set(&Sda::current_drive, 3);
  EXPECT_EQ(read(on_path(0x3D00, "a").ax, 9), "found");
  kernel().sda().set(&Sda::current_drive, 200);
  EXPECT_EQ(on_path(0x3D00, "a").error(), 3);
}

TEST_F(Tables, TheDeviceChainRunsFromNulToItsEnd) {
  Strings names;
  for (auto device = lists().get(&ListOfLists::nul_device); names.size() < 5;
       device = read<DeviceHeader>(device.next)) {
    names.push_back(device_stem({device.name.data(), device.name.size()}));
  }
  EXPECT_EQ(names, (Strings{"NUL", "CON", "AUX", "PRN", "CLOCK$"}));
  EXPECT_EQ(read<Dpb>(lists().get(&ListOfLists::first_dpb)).drive, 2);
}

using Memory = DosRig;

TEST_F(Memory, EachStrategyPicksItsOwnHole) {
  const auto allocate = [&](uint16_t size) { return call({0x4800, size}).ax; };
  const uint16_t large = allocate(0x100);
  allocate(0x10);
  const uint16_t small = allocate(0x20);
  allocate(0x10);
  for (const uint16_t block : {large, small}) call({.ax = 0x4900, .es = block});
  call({0x5801, 1});
  EXPECT_EQ(allocate(0x20), small);
  call({0x5801, 2});
  EXPECT_EQ(allocate(0x20), 0xA000 - 0x20);
  call({0x5801, 0});
  EXPECT_EQ(allocate(0x20), large);
  EXPECT_EQ(call({0x5801, 3}).error(), 1);
}

TEST_F(Memory, AFailureGivesTheLargestSize) {
  const Regs refused = call({0x4800, 0xFFFF});
  EXPECT_EQ(refused.error(), 8);
  EXPECT_GT(refused.bx, 540 * 64);
  const uint16_t block = call({0x4800, 0x10}).ax;
  EXPECT_EQ(call({.ax = 0x4A00, .bx = 0xFFFF, .es = block}).bx, refused.bx);
  EXPECT_EQ(call({.ax = 0x4900, .es = low_word(block + 1)}).error(), 9);
}

TEST_F(Memory, ABrokenChainIsReported) {
  const uint16_t block = call({0x4800, 0x10}).ax;
  kernel().arena().mcb(block).set(&Mcb::paragraphs, 0xFFFF);
  EXPECT_EQ(call({0x4800, 0x10}).error(), 7);
}

TEST_F(Memory, XmsServesBlocksTheHmaAndAHook) { EXPECT_TRUE(passes("xms.com")); }

using State = DosRig;

TEST_F(State, TheClockCanBeSetForTheGuestAlone) {
  EXPECT_EQ(call({0x2A00}).cx, 1994);
  EXPECT_EQ(low_byte(call({.ax = 0x2B00, .cx = 2001, .dx = 0x021D}).ax), 0xFF);
  call({.ax = 0x2B00, .cx = 2000, .dx = 0x021D});
  const Regs date = call({0x2A00});
  EXPECT_EQ(date.dx, 0x021D);
  EXPECT_EQ(low_byte(date.ax), 2);
  EXPECT_EQ(call({0x2C00}).cx, 10 << 8 | 30);
}

TEST_F(State, ItIsDosFiveInTheUnitedStates) {
  EXPECT_EQ(call({0x3000}).ax, 5);
  EXPECT_EQ(call({.ax = 0x3800, .dx = buffer}).bx, 1);
  EXPECT_EQ(string_at(buffer + 2), "$");
  EXPECT_EQ(call({0x6601}).bx, 437);
  EXPECT_EQ(call({.ax = 0x6520, .dx = 0x81}).dx, 0x9A);
  EXPECT_EQ(call({0x6502, 0xFFFF, 5, 0xFFFF, 0, buffer}).cx, 5);
  EXPECT_EQ(read<uint16_t>(machine.memory.read<RealPtr>(at(buffer + 1))), 128);
}

TEST_F(State, AMissingFunctionIsNamedButAProbeIsNot) {
  EXPECT_EQ(call({0xFF77}).ax, 0xFF00);
  EXPECT_EQ(messages, "");
  EXPECT_EQ(call({0x5D03}).error(), 1);
  EXPECT_EQ(call({0x71AA}).error(), 0x7100);
  EXPECT_NE(messages.find("5D03"), std::string::npos);
}

}  // namespace
}  // namespace dosx::dos
