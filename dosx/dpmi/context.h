#pragma once

#include "dosx/dpmi/client.h"
#include "dosx/dpmi/host_layout.h"
#include "dosx/pc/machine.h"

namespace dosx::dpmi {

// The registers of one mode, kept while the other runs.
struct Context {
  cpu::Registers registers;
  std::array<uint16_t, 6> segments{};

  uint16_t& operator[](cpu::Seg seg) { return segments[static_cast<size_t>(seg)]; }
  uint16_t operator[](cpu::Seg seg) const { return segments[static_cast<size_t>(seg)]; }
  FarAddress code() const { return {registers.eip, {(*this)[cpu::Seg::cs]}}; }
  FarAddress stack() const { return {registers.get(cpu::Reg32::esp), {(*this)[cpu::Seg::ss]}}; }
  void set_code(FarAddress address) {
    (*this)[cpu::Seg::cs] = address.selector.value;
    registers.eip = address.offset;
  }
  void set_stack(FarAddress address) {
    (*this)[cpu::Seg::ss] = address.selector.value;
    registers.set(cpu::Reg32::esp, address.offset);
  }
  void set_code(RealPtr address) { set_code(FarAddress{address.offset, {address.segment}}); }
  void set_stack(RealPtr address) { set_stack(FarAddress{address.offset, {address.segment}}); }
};

#pragma pack(push, 1)

// The block of functions 0300h to 0303h.
struct RealRegisters {
  std::array<uint32_t, 8> general;  // In the order of PUSHAD: EDI first. ESP's place is unused.
  uint16_t flags;
  uint16_t es, ds, fs, gs;
  RealPtr code;
  RealPtr stack;

  Context to_context() const;
  // Takes all but CS:IP and SS:SP from `context`.
  void update(const Context& context);
};
static_assert(sizeof(RealRegisters) == 0x32);

#pragma pack(pop)

// Moves the CPU between the modes, and knows whose turn it is in protected mode.
class ModeSwitch {
 public:
  explicit ModeSwitch(pc::Machine& machine);

  bool is_protected() const { return cpu_.mode() == cpu::Mode::protected_mode; }
  // The client that runs in protected mode, or that did so last. Null if it has ended.
  Client* current() const { return current_; }
  void forget(const Client& client);

  void set_ring(uint8_t ring) { ring_ = ring; }
  // Where protected mode finds a stub.
  FarAddress host_code(RealPtr stub) const {
    return {stub.offset, {low_word(host_code_selector.value | ring_)}};
  }

  Context capture() const;
  void enter_real(const Context& context);
  // A data selector that can no longer be loaded becomes null. A bad CS faults in the guest, where
  // a handler can mend it; a bad SS throws.
  void enter_protected(Client& client, const Context& context);

  // Loads the registers that hold `selector` again, after its descriptor changed or was freed.
  void reload(Selector selector);
  void apply_fpu_mode();

  // Frames of the current client's width, on its current stack. A fault changes nothing.
  void push_far(FarAddress address);
  void call_interrupt(FarAddress handler);
  void return_far();
  void return_from_interrupt();
  void jump(FarAddress target) { cpu_.jump_far(target.selector.value, target.offset); }
  FarAddress here() const { return {cpu_.registers().eip, {cpu_.segment(cpu::Seg::cs)}}; }
  // SS:ESP, or SS:SP in a 16-bit stack.
  FarAddress stack() const;

 private:
  void load_or_clear(cpu::Seg seg, uint16_t value);
  void pop_return(bool with_flags);

  cpu::Cpu& cpu_;
  RealPtr far_return_;
  Client* current_ = nullptr;
  uint8_t ring_ = client_ring;
};

}  // namespace dosx::dpmi
