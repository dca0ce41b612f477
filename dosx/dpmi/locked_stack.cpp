#include "dosx/dpmi/locked_stack.h"

#include "dosx/dpmi/host_layout.h"

namespace dosx::dpmi {
namespace {

// What the specification promises a handler.
constexpr uint32_t level_size = 0x1000;
constexpr uint32_t largest_frame = 0x80;

bool has_room(pc::Machine& machine, FarAddress stack) {
  if (stack.offset < largest_frame) return false;
  try {
    const Linear frame = machine.cpu.translate(cpu::Seg::ss, stack.offset - largest_frame,
                                               largest_frame, cpu::Access::write);
    machine.memory.check_write(frame, largest_frame);
    return true;
  } catch (const cpu::Fault&) {
    return false;
  } catch (const memory::PageFault&) {
    return false;
  }
}

// Whether a handler is running that has moved to a stack of its own, where nested events stay.
// The host cannot see a handler being abandoned, but a wrong "no" only takes a fresh level.
bool is_on_own_stack(pc::Machine& machine, ModeSwitch& modes, const Client& client) {
  // Windows abandons handlers, and its fault handlers write below the stack pointer of the fault.
  if (client.locked_stack.depth == 0 || client.edits_ldt) return false;
  return modes.is_protected() && modes.current() == &client &&
         modes.stack().selector.value != client.locked_stack.interrupted &&
         has_room(machine, modes.stack());
}

}  // namespace

void enter_locked_stack(pc::Machine& machine, ModeSwitch& modes, Client& client, Context context) {
  LockedStack& locked = client.locked_stack;
  const bool running = modes.is_protected() && modes.current() == &client;
  FarAddress stack = running ? modes.stack() : client.last_stack;
  if (locked.depth == 0) locked.interrupted = stack.selector.value;
  if (stack.selector == locked.selector) {
    if (stack.offset < largest_frame || stack.offset > locked_stack_size) {
      throw cpu::Fault{cpu::Exception::stack_fault, 0, "the locked stack is full",
                       locked.selector.value};
    }
  } else if (!is_on_own_stack(machine, modes, client)) {
    stack = {locked_stack_size - locked.depth * level_size % locked_stack_size, locked.selector};
  }
  ++locked.depth;
  context.set_stack(stack);
  context.set_code(modes.host_code({}));
  context.registers.set_flags(cpu::flag::interrupt | cpu::flag::trap | cpu::flag::resume, false);
  modes.enter_protected(client, context);
}

void leave_locked_stack(Client& client) {
  if (client.locked_stack.depth != 0) --client.locked_stack.depth;
}

}  // namespace dosx::dpmi
