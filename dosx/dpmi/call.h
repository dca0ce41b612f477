#pragma once

#include "dosx/dpmi/host.h"
#include "dosx/pc/call.h"

namespace dosx::dpmi {

// A call from a client in protected mode, whose offsets are as wide as the client is.
class Call : public pc::Call {
 public:
  Call(Host& called, Client& caller, pc::Channel channel = pc::Channel::dpmi)
      : pc::Call(called.machine, channel), host(called), client(caller) {}

  Host& host;
  Client& client;

  Selector selector(cpu::Reg16 reg) { return {get(reg)}; }
  Linear linear(cpu::Reg16 high, cpu::Reg16 low) { return {get(high, low)}; }
  uint32_t offset(cpu::Reg16 reg) {
    return client.is_32_bit() ? get(static_cast<cpu::Reg32>(reg)) : get(reg);
  }
  void set_offset(cpu::Reg16 reg, uint32_t value) {
    client.is_32_bit() ? set(static_cast<cpu::Reg32>(reg), value) : set(reg, low_word(value));
  }
  // `holder` is the general or segment register with the selector.
  template <typename Reg>
  FarAddress far_address(Reg holder, cpu::Reg16 reg) {
    const Selector held{get(holder)};
    return {offset(reg), held};
  }
  template <typename Reg>
  void set_far_address(Reg holder, cpu::Reg16 reg, FarAddress address) {
    set(holder, address.selector.value);
    set_offset(reg, address.offset);
  }

  // A structure of the client's. A bad pointer faults here, before the service has done anything.
  template <typename T>
  memory::Ref<T> structure(cpu::Seg seg, uint32_t at, cpu::Access access) {
    const Linear address = machine.cpu.translate(seg, at, sizeof(T), access);
    if (access == cpu::Access::write) machine.memory.check_write(address, sizeof(T));
    return {machine.memory, address};
  }
  template <typename T>
  T input(cpu::Seg seg, cpu::Reg16 reg) {
    return structure<T>(seg, far_address(seg, reg).offset, cpu::Access::read).load();
  }
  template <typename T>
  memory::Ref<T> output(cpu::Seg seg, cpu::Reg16 reg) {
    return structure<T>(seg, far_address(seg, reg).offset, cpu::Access::write);
  }
  std::string string(FarAddress address, uint32_t limit) {
    const Linear start = host.descriptors.base_of(address.selector) + address.offset;
    std::string text = machine.memory.read_string(start, limit);
    note_text(text);
    return text;
  }

  // Leaves a value in a register if there is one, and passes an error on.
  template <typename T>
  Result<void> give(cpu::Reg16 reg, const Result<T>& result) {
    if (!result) return result.error();
    if constexpr (std::is_same_v<T, Selector>) {
      set(reg, result->value);
    } else {
      set(reg, *result);
    }
    return {};
  }

  // The CPU has gone elsewhere, and its flags are no longer the caller's.
  void leave() { left_ = true; }
  void finish(const Result<void>& result) {
    if (left_) return;
    if (!result) set(cpu::Reg16::ax, static_cast<uint16_t>(result.error()));
    set_carry(!result);
  }

 private:
  bool left_ = false;
};

}  // namespace dosx::dpmi
