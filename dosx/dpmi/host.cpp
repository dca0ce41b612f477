#include "dosx/dpmi/host.h"

namespace dosx::dpmi {

Host::Host(pc::Machine& host_machine, dos::Kernel& kernel, const config::Settings& settings)
    : machine(host_machine),
      dos(kernel),
      reported_version(settings.dpmi_version),
      modes(machine),
      ldt(machine.memory, machine.cpu, settings.memory.max_selectors),
      descriptors(ldt, modes, machine.cpu),
      dos_memory(dos, ldt, descriptors),
      memory(machine.memory, settings.memory),
      shared(*this, settings),
      watchpoints(machine.cpu),
      real_calls(machine, modes, dos.sessions()),
      interrupts(*this),
      exceptions(*this),
      callbacks(*this),
      raw_switch(*this),
      providers(*this),
      clients(*this),
      multiplex(*this),
      mice(*this) {
  machine.set_monitor(this);
}

RealPtr Host::add_real_stub(pc::Stubs::Handler handler) {
  return machine.stubs.add_host_call([this, handler = std::move(handler)] {
    if (modes.is_protected()) throw cpu::Fault{cpu::Exception::invalid_opcode};
    handler();
  });
}

RealPtr Host::add_protected_stub(std::function<void(Client&)> handler) {
  return machine.stubs.add_host_call([this, handler = std::move(handler)] {
    if (!modes.is_protected()) throw cpu::Fault{cpu::Exception::invalid_opcode};
    handler(*modes.current());
  });
}

bool Host::set_ring(uint8_t ring) {
  if (clients.primary() != nullptr) return ring == ldt.ring();
  ldt.set_ring(ring);
  modes.set_ring(ring);
  return true;
}

uint16_t Host::version() const {
  return reported_version == config::DpmiVersion::v1_0 ? make_word(1, 0) : make_word(0, 90);
}

bool Host::software_interrupt(uint8_t vector) {
  if (!modes.is_protected()) return false;
  interrupts.software(*modes.current(), vector);
  return true;
}

}  // namespace dosx::dpmi
