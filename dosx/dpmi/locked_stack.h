#pragma once

#include "dosx/dpmi/context.h"

namespace dosx::dpmi {

// Enters `client` in protected mode with the general registers of `context`, on the stack that its
// handlers of hardware interrupts, exceptions and callbacks run on, with IF and TF clear. There is
// room there for any frame. The caller pushes one, and jumps to the handler.
void enter_locked_stack(pc::Machine& machine, ModeSwitch& modes, Client& client, Context context);

// The handler has returned.
void leave_locked_stack(Client& client);

// A structure on the current stack.
template <typename T>
void push_structure(pc::Machine& machine, ModeSwitch& modes, const T& value) {
  const uint32_t offset = modes.stack().offset - uint32_t{sizeof(T)};
  machine.memory.write(machine.cpu.translate(cpu::Seg::ss, offset, sizeof(T), cpu::Access::write),
                       value);
  machine.cpu.registers().set(cpu::Reg32::esp, offset);
}

template <typename T>
T peek_structure(pc::Machine& machine, ModeSwitch& modes, uint32_t displacement = 0) {
  return machine.memory.read<T>(machine.cpu.translate(
      cpu::Seg::ss, modes.stack().offset + displacement, sizeof(T), cpu::Access::read));
}

}  // namespace dosx::dpmi
