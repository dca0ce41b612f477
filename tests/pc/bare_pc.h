#pragma once

#include <gtest/gtest.h>

#include "dosx/pc/bios/data_area.h"
#include "dosx/pc/board.h"
#include "tests/support/fake_clock.h"

namespace dosx::test {

using namespace std::chrono_literals;
using namespace cpu::names;

// A machine with its board and no DOS, whose guest is a few bytes at a time.
class BarePc : public testing::Test {
 protected:
  struct Arguments {
    uint16_t ax = 0;
    uint16_t bx = 0;
    uint16_t cx = 0;
    uint16_t dx = 0;
  };
  // DS and ES address this, and BP, SI and DI are 0.
  static constexpr RealPtr buffer = RealPtr::at(0x2000);

  BarePc() {
    machine.cpu.load_segment(ss, 0x3000);
    machine.cpu.registers().set(sp, 0x1000);
    machine.cpu.registers().set_flags(cpu::flag::interrupt, true);
  }

  // Runs an INT instruction. False if it has not returned within `limit`.
  bool interrupt(uint8_t vector, Arguments arguments, platform::Duration limit = 5s) {
    machine.cpu.load_segment(ds, buffer.segment);
    machine.cpu.load_segment(es, buffer.segment);
    machine.cpu.registers().general = {arguments.ax, arguments.cx, arguments.dx, arguments.bx,
                                       get(sp)};
    machine.jump(end_);
    machine.call_far(place({0xCD, vector, 0xCB}));  // int; retf
    return resume(limit);
  }
  bool resume(platform::Duration limit) {
    return machine.run(clock.now() + limit).kind == pc::Outcome::Kind::exited;
  }
  // Lets the guest sleep, taking its interrupts.
  void pass(platform::Duration time) {
    machine.jump(place({0xFB, 0xF4, 0xEB, 0xFC}));  // sti; hlt; jmp back
    resume(time);
    while (machine.here().segment != code_segment) resume(1ms);
  }
  // Puts guest code in RAM.
  RealPtr place(std::initializer_list<uint8_t> code) {
    const RealPtr start = next_code_;
    machine.memory.write_bytes(start.linear(), code);
    next_code_ = start + static_cast<uint32_t>(code.size());
    return start;
  }
  // Makes `vector` count its calls, and gives the count.
  memory::Ref<uint16_t> count_calls(uint8_t vector) {
    const RealPtr count = place({0, 0});
    // inc word [cs:count]; iret
    machine.set_vector(
        vector, place({0x2E, 0xFF, 0x06, low_byte(count.offset), high_byte(count.offset), 0xCF}));
    return {machine.memory, count};
  }

  template <typename Reg>
  auto get(Reg reg) -> decltype(cpu::Registers{}.get(reg)) {
    return machine.cpu.registers().get(reg);
  }
  bool carry() { return machine.cpu.registers().test(cpu::flag::carry); }
  bool zero() { return machine.cpu.registers().test(cpu::flag::zero); }
  uint8_t in(uint16_t port) { return low_byte(machine.ports.in(port, cpu::Width::byte)); }
  void out(uint16_t port, std::initializer_list<uint8_t> values) {
    for (const uint8_t value : values) machine.ports.out(port, cpu::Width::byte, value);
  }
  void out_indexed(uint16_t port, uint8_t index, uint8_t value) {
    machine.ports.out(port, cpu::Width::word, make_word(value, index));
  }
  uint8_t peek(uint32_t address) { return machine.memory.read<uint8_t>({address}); }
  void poke(uint32_t address, uint8_t value) { machine.memory.write({address}, value); }

  FakeClock clock;
  std::string messages;
  pc::Log log{[this](std::string_view line) { messages += std::string(line) + '\n'; }};
  pc::Machine machine{clock, log, cpu::Core::interpreter};
  pc::Board board{machine, 640 * 1024};
  const memory::Ref<pc::BiosData> data = pc::bios_data(machine.memory);

 private:
  static constexpr uint16_t code_segment = 0x1000;
  RealPtr next_code_ = RealPtr::at(code_segment);
  RealPtr end_ = machine.stubs.add_host_call([this] { machine.stop({}); });
};

}  // namespace dosx::test
