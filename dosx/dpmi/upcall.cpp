#include "dosx/dpmi/upcall.h"

#include "dosx/dpmi/host.h"
#include "dosx/dpmi/locked_stack.h"

namespace dosx::dpmi {
namespace {

struct Interrupted {
  uint32_t eip;
  uint32_t eflags;
  uint32_t esp;
  std::array<uint16_t, 6> segments;
  uint16_t was_protected;
  ClientId client;
  uint8_t unused;
};

}  // namespace

void begin_upcall(Host& host, Client& client) {
  Context context = host.modes.capture();
  const bool was_protected = host.modes.is_protected();
  const Interrupted interrupted{.eip = context.registers.eip,
                                .eflags = context.registers.eflags,
                                .esp = context.registers.get(cpu::Reg32::esp),
                                .segments = context.segments,
                                .was_protected = was_protected,
                                .client = was_protected ? host.modes.current()->id : client.id};
  if (!was_protected) context.segments = {};
  enter_locked_stack(host.machine, host.modes, client, context);
  push_structure(host.machine, host.modes, interrupted);
}

void end_upcall(Host& host, uint32_t skip) {
  const auto interrupted = peek_structure<Interrupted>(host.machine, host.modes, skip);
  Context context{host.machine.cpu.registers(), interrupted.segments};
  context.registers.eip = interrupted.eip;
  context.registers.eflags = interrupted.eflags;
  context.registers.set(cpu::Reg32::esp, interrupted.esp);
  Client& handling = *host.modes.current();
  leave_locked_stack(handling);
  if (interrupted.was_protected == 0) return host.modes.enter_real(context);
  Client* client = host.clients.find(interrupted.client);
  host.modes.enter_protected(client != nullptr ? *client : handling, context);
}

}  // namespace dosx::dpmi
