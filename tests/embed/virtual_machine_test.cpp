#include <gtest/gtest.h>

#include "dosx/embed/dosx.h"
#include "tests/support/files.h"

namespace dosx::test {
namespace {

using namespace std::chrono_literals;

TEST(VirtualMachine, TheEmbedderSuppliesInterruptsMemoryAndInput) {
  constexpr uint32_t mailbox = 0x4F0;
  const TempFolder folder;
  write_file(folder / "M.COM", read_file(guest_path("embed/mailbox.com")));
  VirtualMachine machine({.drive_c = folder.path()});
  machine.start("C:\\M.COM");
  EXPECT_EQ(machine.run_for(50ms), std::nullopt);
  EXPECT_EQ(machine.take_output(), "");

  machine.write_memory(mailbox, std::array<uint8_t, 1>{'w'});
  machine.raise_irq(5);
  machine.give_input("i");
  EXPECT_EQ(machine.run_for(60s), 3);
  EXPECT_EQ(machine.take_output(), "w");
  std::array<uint8_t, 2> bytes{};
  machine.read_memory(mailbox, bytes);
  EXPECT_EQ(bytes, (std::array<uint8_t, 2>{'w', 'i'}));
}

TEST(VirtualMachine, MisuseThrowsAnError) {
  const TempFolder folder;
  EXPECT_THROW(VirtualMachine({.drive_c = folder / "absent"}), Error);
  EXPECT_THROW(VirtualMachine({.settings = {"memory.extended=much"}}), Error);
  VirtualMachine machine({.drive_c = folder.path()});
  EXPECT_THROW(machine.run_for(1ms), Error);
  EXPECT_THROW(machine.start("C:\\ABSENT.COM"), Error);
  EXPECT_THROW(machine.raise_irq(16), Error);
  std::array<uint8_t, 1> byte{};
  EXPECT_THROW(machine.read_memory(0x7000'0000, byte), Error);
}

}  // namespace
}  // namespace dosx::test
