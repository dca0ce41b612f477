#include "dosx/dpmi/callbacks.h"

#include "dosx/dpmi/host.h"
#include "dosx/dpmi/locked_stack.h"

namespace dosx::dpmi {

using namespace cpu::names;

Callbacks::Callbacks(Host& host)
    : host_(host),
      return_stub_(host.add_protected_stub([this](Client& client) { leave(client); })),
      first_stub_(host.machine.stubs.next()) {
  for (const Callback& callback : callbacks_) {
    host.add_real_stub([this, &callback] { enter(callback); });
  }
}

std::optional<size_t> Callbacks::index_of(RealPtr address) const {
  const uint32_t distance = address.linear() - first_stub_.linear();
  const size_t index = distance / cpu::host_call_length;
  if (distance % cpu::host_call_length != 0 || index >= capacity) return std::nullopt;
  return index;
}

Result<RealPtr> Callbacks::allocate(Client& client, FarAddress routine, FarAddress registers) {
  for (uint32_t index = 0; index < capacity; ++index) {
    if (callbacks_[index].owner != nullptr) continue;
    const auto real_stack =
        host_.ldt.allocate(client.id, data_descriptor({}, 0xFFFF), Origin::host);
    if (!real_stack) break;
    callbacks_[index] = {&client, routine, registers, *real_stack};
    return first_stub_ + index * cpu::host_call_length;
  }
  return Error::no_callback;
}

Result<void> Callbacks::free(const Client& client, RealPtr address) {
  const std::optional<size_t> index = index_of(address);
  if (!index || callbacks_[*index].owner != &client) return Error::bad_callback;
  host_.descriptors.release(callbacks_[*index].real_stack);
  callbacks_[*index] = {};
  return {};
}

uint32_t Callbacks::release(const Client& client) {
  uint32_t held = 0;
  for (Callback& callback : callbacks_) {
    if (callback.owner != &client) continue;
    callback = {};
    ++held;
  }
  return held;
}

void Callbacks::enter(const Callback& callback) {
  pc::Machine& machine = host_.machine;
  machine.cpu.registers().eip -= cpu::host_call_length;
  if (callback.owner == nullptr) return machine.crash("real mode called a callback that was freed");
  const Context real = host_.modes.capture();
  const memory::Ref<RealRegisters> block(
      machine.memory,
      host_.descriptors.base_of(callback.registers.selector) + callback.registers.offset);
  RealRegisters registers = block.load();
  registers.update(real);
  registers.code = machine.here();
  registers.stack = RealPtr::at(real[ss], real.registers.get(sp));
  block.store(registers);
  host_.ldt.set(callback.real_stack,
                host_.ldt.at_ring(data_descriptor(RealPtr::at(real[ss]).linear(), 0xFFFF)));

  Context start{real.registers};
  start[ds] = callback.real_stack.value;
  start.registers.set(esi, registers.stack.offset);
  start[es] = callback.registers.selector.value;
  start.registers.set(edi, callback.registers.offset);
  enter_locked_stack(machine, host_.modes, *callback.owner, start);
  host_.modes.jump(host_.modes.host_code(return_stub_));
  host_.modes.call_interrupt(callback.routine);
}

void Callbacks::leave(Client& client) {
  cpu::Cpu& cpu = host_.machine.cpu;
  const Linear block = cpu.translate(es, client.offset(cpu.registers().get(edi)),
                                     sizeof(RealRegisters), cpu::Access::read);
  const Context real = host_.machine.memory.read<RealRegisters>(block).to_context();
  leave_locked_stack(client);
  host_.modes.enter_real(real);
}

}  // namespace dosx::dpmi
