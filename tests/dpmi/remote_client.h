#pragma once

#include "tests/support/rig.h"

namespace dosx::test {

// A guest that makes one INT 31h call at a time, with the registers that the test gives it.
class RemoteClient : public testing::Test, public Rig {
 protected:
  static constexpr uint16_t buffer = 0x2000;

  cpu::Registers& registers() {
    if (!started_) {
      started_ = true;
      start("dpmi/remote16.com");
      pc::Machine& machine = system().machine;
      machine.ports.attach(0xE9, 1, nullptr, [&machine](uint16_t, uint8_t) { machine.stop({}); });
      machine.run();
    }
    return system().machine.cpu.registers();
  }

  // The error code, or 0.
  uint16_t call(uint16_t function, uint32_t bx_cx = 0, uint32_t si_di = buffer) {
    using namespace cpu::names;
    registers().general = {function,         low_word(bx_cx),      0,
                           high_word(bx_cx), registers().get(esp), 0,
                           high_word(si_di), low_word(si_di)};
    system().machine.run();
    return registers().test(cpu::flag::carry) ? registers().get(ax) : 0;
  }

  struct Block {
    uint32_t address;
    uint32_t handle;
  };
  Block allocate(uint32_t size) {
    using namespace cpu::names;
    EXPECT_EQ(call(0x0501, size), 0);
    return {make_dword(registers().get(bx), registers().get(cx)),
            make_dword(registers().get(si), registers().get(di))};
  }

  // A dword of what function 0500h or 050Bh reports.
  uint32_t reported(uint16_t function, uint32_t offset) {
    EXPECT_EQ(call(function), 0);
    pc::Machine& machine = system().machine;
    return machine.memory.read<uint32_t>(
        machine.cpu.translate(cpu::Seg::es, buffer + offset, 4, cpu::Access::read));
  }

 private:
  bool started_ = false;
};

}  // namespace dosx::test
