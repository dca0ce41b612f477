#include "krnl16/kernel.h"

#include "dosx/dos/processes.h"
#include "krnl16/api/exports.h"

namespace dosx::krnl16 {

Kernel::Kernel(dpmi::Host& dpmi_host, config::Settings run_settings,
               const Builtins& builtin_modules, std::string_view first_program, abi::Far buffer)
    : host(dpmi_host),
      settings(std::move(run_settings)),
      builtins(builtin_modules),
      search(host.dos, settings, first_program),
      dos(bridge, at(buffer)) {
  for (uint32_t vector = 0; vector < own_handlers_.size(); ++vector) {
    own_handlers_[vector] = host.interrupts.handler(client, low_byte(vector));
  }
  client.rescue = [this](const cpu::Fault& fault) { return rescue(fault); };
  hook(dos::vector::dos, [this, next = own_handler(dos::vector::dos)] {
    const uint8_t function = registers().get(cpu::Reg8::ah);
    const bool ends = function == 0x00 || function == 0x31 || function == 0x4C;
    if (ends && tasks.is_running()) tasks.exit(function == 0 ? 0 : registers().get(cpu::Reg8::al));
    if (observe_dos && tasks.is_running()) observe_dos();
    host.modes.jump(next);
  });
  host_break_handler_ = own_handler(dos::vector::control_c);
  hook(dos::vector::control_c, [this] { on_break(); });
  api::hook_floating_point(*this);
}

abi::Far Kernel::add_entry(std::function<void()> handler, uint16_t popped) {
  return bridge.add_entry(
      [this, handler = std::move(handler)] {
        if (!tasks.is_running()) throw cpu::Fault{cpu::Exception::invalid_opcode};
        handler();
        if (after_call) after_call();
      },
      popped);
}

void Kernel::hook(uint8_t vector, std::function<void()> handler) {
  own_handlers_[vector] = bridge.add_entry(std::move(handler), 0).wide();
  host.interrupts.set_handler(client, vector, own_handlers_[vector]);
}

void Kernel::drop_dead_handlers() {
  const auto is_dead = [&](const std::optional<FarAddress>& handler) {
    return handler && !host.descriptors.can_be_handler(handler->selector);
  };
  for (uint32_t vector = 0; vector < own_handlers_.size(); ++vector) {
    if (!is_dead(client.interrupts[vector])) continue;
    host.interrupts.set_handler(client, low_byte(vector), own_handlers_[vector]);
  }
  for (std::optional<FarAddress>& handler : client.exceptions) {
    if (is_dead(handler)) handler.reset();
  }
}

bool Kernel::rescue(const cpu::Fault& fault) {
  if (fault.exception == cpu::Exception::segment_not_present &&
      linker.load_on_demand({low_word(fault.error_code | dpmi::client_ring)})) {
    return true;
  }
  if (tasks.is_running()) tasks.crash(fault);
  return false;
}

void Kernel::on_break() {
  constexpr uint8_t interrupted = 130;
  if (tasks.is_running()) {
    const std::function<void()> handler = tasks.current().on_break;
    if (!handler) tasks.exit(interrupted);
    // Compiled code needs its own stack, which DOS is not using.
    const dpmi::Context locked = host.modes.capture();
    dpmi::Context own = locked;
    own.set_stack(client.last_stack);
    host.modes.enter_protected(client, own);
    handler();
    host.modes.enter_protected(client, locked);
  }
  host.modes.return_from_interrupt();
}

dos::Environment Kernel::environment_at(abi::Far address) const {
  dos::Environment environment;
  for (size_t used = 0; used < dos::Environment::largest_size;) {
    const std::string variable = at(address + static_cast<uint32_t>(used)).text();
    if (variable.empty()) break;
    used += variable.size() + 1;
    const size_t equals = variable.find('=');
    if (equals == std::string::npos) continue;
    environment.set(variable.substr(0, equals), variable.substr(equals + 1));
  }
  return environment;
}

dos::Environment Kernel::current_environment() const {
  return environment_at(
      {0, tasks.is_running() ? tasks.current().environment : client.environment_selector});
}

dos::Result<uint8_t> Kernel::run_dos_program(std::string_view path, const Command& command) {
  struct Parameters {
    uint16_t environment;
    abi::Far tail, first_fcb, second_fcb;
    dos::CommandTail tail_text;
    dos::FcbHead first, second;
  };
  if (command.tail.size() >= sizeof(dos::CommandTail::text)) return dos::Error::invalid_data;
  const auto strings = command.environment.block("");
  if (!strings) return strings.error();
  const Block* environment = heap.allocate(
      {.size = static_cast<uint32_t>(strings->size()), .owner = tasks.current().handle});
  if (environment == nullptr) return dos::Error::not_enough_memory;
  const Selector held = environment->selector;
  at({0, held}).write(*strings);
  dos::Bequest bequest;
  bequest.set_tail(command.tail);
  const abi::Far block = dos.scratch().address();
  dos.scratch().store(Parameters{
      held.value, block + offsetof(Parameters, tail_text), block + offsetof(Parameters, first),
      block + offsetof(Parameters, second), bequest.tail, bequest.first_fcb, bequest.second_fcb});
  // Ctrl-C is the child's.
  const FarAddress on_control_c = host.interrupts.handler(client, dos::vector::control_c);
  host.interrupts.set_handler(client, dos::vector::control_c, host_break_handler_);
  const auto ran = dos.call({.ax = 0x4B00, .bx = block.offset}, path);
  host.interrupts.set_handler(client, dos::vector::control_c, on_control_c);
  if (Block* used = heap.find(held)) heap.free(*used);
  if (!ran) return ran.error();
  return low_byte(dos.ask({.ax = 0x4D00}).ax);
}

}  // namespace dosx::krnl16
