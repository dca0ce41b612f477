#pragma once

#include <array>
#include <optional>

#include "dosx/cpu/cpu.h"
#include "dosx/cpu/fpu.h"
#include "dosx/cpu/instruction.h"
#include "dosx/cpu/segment.h"

namespace dosx::cpu {

namespace cr0 {
inline constexpr uint32_t protection = 0x01;
inline constexpr uint32_t monitor_fpu = 0x02;
inline constexpr uint32_t emulate_fpu = 0x04;
inline constexpr uint32_t has_387 = 0x10;
}  // namespace cr0

// What the last instruction holds off until the next has run.
enum class Shadow : uint8_t { none, interrupts, interrupts_and_traps };
enum class Transfer : uint8_t { jump, through_gate, back };

// Where a far jump or call leads. A call gate has a size of its own for the return address.
struct FarTarget {
  Segment code;
  uint32_t offset;
  uint8_t gate_size = 0;
};

[[noreturn]] void raise(Exception exception, const char* cause = "");

// The state of the CPU, and the checked accesses that both cores and Cpu are built on.
class Processor {
 public:
  Processor(memory::AddressSpace& address_space, PortBus& port_bus)
      : memory(address_space), ports(port_bus) {}

  Registers regs;
  std::array<Segment, 6> segments;
  int64_t budget = 0;  // Instructions left in this run.
  Mode mode = Mode::real;
  uint8_t ring = 0;
  Shadow shadow = Shadow::none;
  bool interrupt_requested = false;
  // The instructions decoded after this one must not run before the run loop has had a look.
  bool leave_block = false;
  bool has_watchpoints = false;
  uint8_t watchpoints_hit = 0;
  uint32_t fpu_switches = cr0::monitor_fpu;  // The bits of CR0 that a guest may change.
  DescriptorTable gdt;
  DescriptorTable ldt;
  std::array<std::optional<Watchpoint>, 4> watchpoints;
  std::optional<Exit> exit;
  Fpu fpu;
  memory::AddressSpace& memory;
  PortBus& ports;

  Segment& segment(Seg seg) { return segments[static_cast<uint8_t>(seg)]; }
  const Segment& segment(Seg seg) const { return segments[static_cast<uint8_t>(seg)]; }
  bool is_real() const { return mode == Mode::real; }
  bool accepts_interrupt() const { return regs.test(flag::interrupt) && shadow == Shadow::none; }
  bool emulates_fpu() const { return (fpu_switches & cr0::emulate_fpu) != 0; }
  bool is_stepping() const { return regs.test(flag::trap | flag::resume) || has_watchpoints; }

  void leave(const Exit& why) {
    exit = why;
    leave_block = true;
  }
  // Makes the current instruction the next one too.
  void restart(const Instruction& instruction) {
    regs.eip -= instruction.length;
    leave_block = true;
  }

  void set_flags(uint32_t mask, uint32_t values) { regs.eflags = (regs.eflags & ~mask) | values; }
  void load_flags(uint32_t value, uint32_t size);
  bool holds(uint8_t condition) const;

  template <typename T>
  T reg(uint8_t number) const {
    if constexpr (sizeof(T) == 1) return regs.get(static_cast<Reg8>(number));
    return static_cast<T>(regs.general[number]);
  }
  template <typename T>
  void set_reg(uint8_t number, T value) {
    if constexpr (sizeof(T) == 1) regs.set(static_cast<Reg8>(number), value);
    if constexpr (sizeof(T) == 2) regs.set(static_cast<Reg16>(number), value);
    if constexpr (sizeof(T) == 4) regs.set(static_cast<Reg32>(number), value);
  }
  // Changes only the bits of `mask`, as an address size or a stack size demands.
  void set_masked(Reg32 reg, uint32_t mask, uint32_t value) {
    regs.set(reg, (regs.get(reg) & ~mask) | (value & mask));
  }

  uint32_t offset_of(const Instruction& instruction) const {
    const Address& address = instruction.address;
    return (regs.general[address.base] * address.base_factor +
            regs.general[address.index] * address.index_factor + address.displacement) &
           instruction.address_mask;
  }
  Linear translate(Seg seg, uint32_t offset, uint32_t size, Access access) const {
    const Segment& loaded = segment(seg);
    if (!loaded.allows(offset, size, access)) [[unlikely]]
      refuse_access(seg, access);
    return {loaded.base + offset};
  }
  // The same for an instruction's own accesses, which watchpoints see.
  Linear reach(Seg seg, uint32_t offset, uint32_t size, Access access) {
    const Linear address = translate(seg, offset, size, access);
    if (has_watchpoints) [[unlikely]]
      note_access(address, size, access);
    return address;
  }
  template <typename T>
  T read(Seg seg, uint32_t offset) {
    return memory.read<T>(reach(seg, offset, sizeof(T), Access::read));
  }
  template <typename T>
  void write(Seg seg, uint32_t offset, T value) {
    memory.write(reach(seg, offset, sizeof(T), Access::write), value);
  }

  // Empty for a null selector, and for one beyond its table.
  std::optional<Linear> descriptor_address(Selector selector) const;
  std::optional<Descriptor> descriptor(Selector selector) const;
  // Each of these makes every check and changes no register.
  Segment data_segment(Seg seg, uint16_t value);
  FarTarget code_target(uint16_t value, uint32_t offset, Transfer transfer);
  void load_segment(Seg seg, uint16_t value);
  void jump_far(uint16_t value, uint32_t offset);

  void enter(const FarTarget& target) {
    segment(Seg::cs) = target.code;
    regs.eip = target.offset;
  }
  uint32_t checked_target(uint32_t offset) const {
    if (offset >= segment(Seg::cs).extent) [[unlikely]]
      refuse_target(segment(Seg::cs));
    return offset;
  }

 private:
  [[noreturn]] void refuse_access(Seg seg, Access access) const;
  [[noreturn]] static void refuse_target(const Segment& code);
  void note_access(Linear address, uint32_t size, Access access);
  Descriptor existing_descriptor(Selector selector) const;
  Segment accept(Selector selector, const Descriptor& descriptor);
  FarTarget gate_target(Selector selector, const Descriptor& gate);
};

// Pushes and pops that move the stack pointer only at commit(), so a fault leaves it alone.
class Stack {
 public:
  explicit Stack(Processor& cpu)
      : cpu_(cpu), mask_(cpu.segment(Seg::ss).pointer_mask()), top_(cpu.regs.get(Reg32::esp)) {}

  template <typename T>
  void push(T value) {
    top_ -= static_cast<uint32_t>(sizeof(T));
    cpu_.write(Seg::ss, top(), value);
  }
  template <typename T>
  T pop() {
    const T value = cpu_.read<T>(Seg::ss, top());
    skip(sizeof(T));
    return value;
  }
  void push(uint32_t value, uint32_t size) { size == 4 ? push(value) : push(low_word(value)); }
  uint32_t pop(uint32_t size) { return size == 4 ? pop<uint32_t>() : pop<uint16_t>(); }
  void skip(uint32_t bytes) { top_ += bytes; }
  void move_to(uint32_t offset) { top_ = offset; }
  uint32_t top() const { return top_ & mask_; }
  uint32_t mask() const { return mask_; }
  void commit() { cpu_.set_masked(Reg32::esp, mask_, top_); }

 private:
  Processor& cpu_;
  uint32_t mask_;
  uint32_t top_;
};

inline bool Processor::holds(uint8_t condition) const {
  const bool less = regs.test(flag::sign) != regs.test(flag::overflow);
  // SF != OF stands in for the bit that is always set.
  constexpr uint32_t is_less = flag::always_set;
  static constexpr std::array<uint32_t, 8> tested{
      flag::overflow, flag::carry,  flag::zero, flag::carry | flag::zero,
      flag::sign,     flag::parity, is_less,    is_less | flag::zero};
  const uint32_t flags = (regs.eflags & ~is_less) | (less ? is_less : 0);
  return ((flags & tested[condition >> 1]) != 0) != ((condition & 1) != 0);
}

}  // namespace dosx::cpu
