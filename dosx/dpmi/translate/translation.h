#pragma once

#include <vector>

#include "dosx/dpmi/call.h"

namespace dosx::dpmi::translate {

// Serves INT `vector` from protected mode if the call holds pointers or selectors. False if it can
// go down to real mode as it is.
bool serve(Host& host, Client& client, uint8_t vector);

// A DOS or BIOS call on its way down to real mode. A rule says which of its registers are pointers;
// what they point at is copied through the transfer segment, so real-mode hooks see a real call.
class Translation : public Call {
 public:
  // Runs after the return, with the results already in the client's registers.
  using Step = std::function<void(Call& call, const Context& returned)>;

  Translation(Host& called, Client& caller, uint8_t vector);

  // What real mode will see.
  Context real;

  // Limits and rights do not count: KRNL386 passes output buffers through code selectors.
  Linear address(FarAddress pointer) {
    return host.descriptors.base_of(pointer.selector) + pointer.offset;
  }
  Linear address(cpu::Seg seg, cpu::Reg16 reg) { return address(far_address(seg, reg)); }
  // The segment of a selector whose base is a paragraph of real-mode memory.
  std::optional<uint16_t> segment_of(Selector selector);

  // How much of the transfer segment one buffer may take, leaving some for nested calls.
  uint32_t room() const;
  RealPtr lend(uint32_t size);
  RealPtr copy_in(Linear source, uint32_t size);
  RealPtr copy_in_and_out(Linear source, uint32_t size);
  // Passes `buffer` in a register whose own value the client gets back.
  void point(cpu::Reg16 reg, RealPtr buffer);

  void in(cpu::Seg seg, cpu::Reg16 reg, uint32_t size) {
    point(reg, copy_in(address(seg, reg), size));
  }
  void in_and_out(cpu::Seg seg, cpu::Reg16 reg, uint32_t size) {
    point(reg, copy_in_and_out(address(seg, reg), size));
  }
  void text_in(cpu::Seg seg, cpu::Reg16 reg, char terminator = '\0');
  // Only as much as was written comes back, and nothing after a failure.
  void text_out(cpu::Seg seg, cpu::Reg16 reg, uint32_t size);
  void returns_pointer(cpu::Seg seg, cpu::Reg16 reg, bool (*only_if)(const Context&) = nullptr);
  void then(Step step) { results_.step = std::move(step); }

  // Calls real mode, unless the rule has said that it has done all there is to do.
  void send();
  void done() { done_ = true; }
  // The same with a continuation of the rule's own in place of all that the functions above set up.
  void send(RealCalls::Continuation continuation);

 private:
  struct Copy {
    Linear to;
    RealPtr from;
    uint32_t size;
    bool is_text;
  };
  struct Results {
    std::vector<Copy> copies;
    uint8_t kept_registers = 0;
    Step step;

    void deliver(Host& host, Client& client, const Context& returned) const;
  };

  uint32_t lent_;
  Results results_;
  bool done_ = false;
};

using Rule = void (*)(Translation&);

// Each gives the rule for the call in the CPU's registers, or null if it needs none.
Rule dos_rule(const cpu::Registers& registers);
Rule video_rule(const cpu::Registers& registers);
Rule system_rule(const cpu::Registers& registers);
Rule mouse_rule(const cpu::Registers& registers);

// A rule for one value of AH, or of AX if `function` has four digits.
struct Binding {
  uint16_t function;
  Rule rule;
};
Rule find_rule(std::span<const Binding> table, uint16_t ax);

}  // namespace dosx::dpmi::translate
