#pragma once

#include <vector>

#include "dosx/cpu/cpu.h"

namespace dosx::cpu {

using Bytes = std::vector<uint8_t>;

inline constexpr uint8_t data_rights = 0xF2;
inline constexpr uint8_t code_rights = 0xFA;
inline constexpr uint8_t hlt_opcode = 0xF4;

constexpr Descriptor make_descriptor(uint32_t base, uint32_t limit, uint8_t access,
                                     bool big = false) {
  Descriptor descriptor{.access = access, .extended = big ? Descriptor::big_bit : uint8_t{0}};
  descriptor.set_base({base});
  descriptor.set_limit(limit);
  return descriptor;
}

// A CPU with 2 MiB of RAM, and no devices: every port reads as ones.
class BareCpu : public PortBus {
 public:
  static constexpr uint32_t ram_size = 0x200000;
  static constexpr Linear gdt{0x1000};
  static constexpr Linear ldt{0x2000};
  static constexpr uint32_t code_base = 0x10000;
  static constexpr uint32_t stack_base = 0x20000;
  static constexpr uint32_t data_base = 0x30000;
  // Selectors of the LDT. Those from `spare` on are for a test to define.
  static constexpr uint16_t code = 0x0F;
  static constexpr uint16_t stack = 0x17;
  static constexpr uint16_t data = 0x1F;
  static constexpr uint16_t spare = 0x27;

  explicit BareCpu(Core core) : cpu(memory, *this, core) {
    memory.map_ram({0, pages_for(ram_size)});
    cpu.set_tables({gdt, 0xFF}, {ldt, 0xFF});
  }

  uint32_t in(uint16_t /*port*/, Width /*width*/) override { return ~0U; }
  void out(uint16_t /*port*/, Width /*width*/, uint32_t value) override { sent.push_back(value); }

  void define(uint16_t selector, const Descriptor& descriptor) {
    memory.write((Selector{selector}.is_local() ? ldt : gdt) + (selector & ~7U), descriptor);
  }
  // Each gives three 64 KiB segments at the bases above.
  void enter_real_mode() {
    cpu.set_mode(Mode::real);
    load_all(code_base >> 4, stack_base >> 4, data_base >> 4);
  }
  void enter_protected_mode(bool big = false) {
    define(code, make_descriptor(code_base, 0xFFFF, code_rights, big));
    define(stack, make_descriptor(stack_base, 0xFFFF, data_rights, big));
    define(data, make_descriptor(data_base, 0xFFFF, data_rights, big));
    cpu.set_mode(Mode::protected_mode);
    load_all(code, stack, data);
  }
  // Puts `bytes` and a HLT at offset 0 of the code segment, and points EIP there.
  void load(Bytes bytes) {
    bytes.push_back(hlt_opcode);
    memory.write_bytes({code_base}, bytes);
    regs.eip = 0;
  }
  Exit run(Bytes bytes) {
    load(std::move(bytes));
    return resume();
  }
  Exit resume() { return cpu.run(1'000'000); }

  memory::AddressSpace memory;
  Cpu cpu;
  Registers& regs = cpu.registers();
  std::vector<uint32_t> sent;

 private:
  void load_all(uint16_t code_segment, uint16_t stack_segment, uint16_t data_segment) {
    cpu.jump_far(code_segment, 0);
    cpu.load_segment(Seg::ss, stack_segment);
    for (const Seg seg : {Seg::ds, Seg::es, Seg::fs, Seg::gs}) cpu.load_segment(seg, data_segment);
    regs.set(Reg32::esp, 0x8000);
  }
};

}  // namespace dosx::cpu
