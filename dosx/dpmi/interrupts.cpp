#include "dosx/dpmi/interrupts.h"

#include "dosx/dpmi/host.h"
#include "dosx/dpmi/int31.h"
#include "dosx/dpmi/locked_stack.h"
#include "dosx/dpmi/translate/translation.h"
#include "dosx/dpmi/upcall.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

constexpr uint8_t break_vector = 0x1B;
constexpr uint8_t critical_error_vector = 0x24;

// Answers to INT 24h.
constexpr uint8_t abort_program = 2;
constexpr uint8_t fail_call = 3;

}  // namespace

Interrupts::Interrupts(Host& host) : host_(host) {
  for (uint32_t number = 0; number < defaults_.size(); ++number) {
    defaults_[number] = host.add_protected_stub([this, vector = low_byte(number)](Client& client) {
      // DOS/32A resets its stack and jumps here to exit, with no frame to return by.
      const bool exits = vector == 0x21 && host_.machine.cpu.registers().get(ah) == 0x4C;
      if (!exits) host_.modes.return_from_interrupt();
      serve(client, vector);
    });
  }
  return_stub_ = host.add_protected_stub([this](Client&) { end_upcall(host_); });
  critical_error_return_ = host.add_protected_stub([this](Client&) { leave_critical_error(); });
  for (uint8_t id = 0; id < max_clients; ++id) {
    for (size_t which = 0; which < passed_up_vectors.size(); ++which) {
      pass_up_stubs_[id][which] = host.add_real_stub(
          [this, id, vector = passed_up_vectors[which]] { pass_up(ClientId{id}, vector); });
    }
  }
}

FarAddress Interrupts::handler(const Client& client, uint8_t vector) const {
  return client.interrupts[vector].value_or(host_.modes.host_code(defaults_[vector]));
}

void Interrupts::set_handler(Client& client, uint8_t vector, FarAddress handler) {
  const bool is_default = handler == host_.modes.host_code(defaults_[vector]);
  client.interrupts[vector] = is_default ? std::nullopt : std::optional(handler);
  const auto* const passed_up = std::ranges::find(passed_up_vectors, vector);
  if (passed_up != passed_up_vectors.end()) {
    hook(client, passed_up - passed_up_vectors.begin(), !is_default);
  }
}

void Interrupts::hook(Client& client, size_t which, bool hooked) {
  pc::Machine& machine = host_.machine;
  const uint8_t vector = passed_up_vectors[which];
  const RealPtr stub = pass_up_stubs_[static_cast<size_t>(client.id)][which];
  const auto displaced = client.displaced_vectors.find(vector);
  if (displaced == client.displaced_vectors.end()) {
    if (!hooked) return;
    client.displaced_vectors[vector] = machine.vector(vector);
    machine.set_vector(vector, stub);
  } else if (!hooked && machine.vector(vector) == stub) {
    machine.set_vector(vector, displaced->second);
    client.displaced_vectors.erase(displaced);
  }
}

void Interrupts::release(Client& client) {
  for (size_t which = 0; which < passed_up_vectors.size(); ++which) hook(client, which, false);
}

void Interrupts::set_real_vector(Client& client, uint8_t vector, RealPtr handler) {
  // CauseWay's callback for this vector raises it in protected mode, whose default handler must
  // not lead back to the callback.
  if (vector == break_vector) {
    if (host_.callbacks.is_callback(handler)) {
      client.displaced_vectors.try_emplace(vector, host_.machine.vector(vector));
    } else {
      client.displaced_vectors.erase(vector);
    }
  }
  host_.machine.set_vector(vector, handler);
}

RealPtr Interrupts::real_handler(const Client& client, uint8_t vector) const {
  const auto displaced = client.displaced_vectors.find(vector);
  return displaced != client.displaced_vectors.end() ? displaced->second
                                                     : host_.machine.vector(vector);
}

void Interrupts::software(Client& client, uint8_t vector) {
  if (!client.interrupts[vector]) return serve(client, vector);
  host_.modes.call_interrupt(*client.interrupts[vector]);
  if (vector < 8) host_.machine.cpu.registers().set_flags(cpu::flag::interrupt, false);
}

// The default handlers, with the caller's own registers in the CPU.
void Interrupts::serve(Client& client, uint8_t vector) {
  cpu::Registers& registers = host_.machine.cpu.registers();
  switch (vector) {
    case 0x00:
      // Returning would only divide again.
      return host_.clients.crash(client, "divide error (exception 00h)");
    case 0x23: return registers.set_flags(cpu::flag::carry, false);
    case critical_error_vector: return registers.set(al, fail_call);
    case 0x2F:
      if (host_.multiplex.serve(client)) return;
      break;
    case 0x31: return serve_int31(host_, client);
    case 0x41: return;  // The debugger interface. In real mode this vector points at a table.
    default:
      if (translate::serve(host_, client, vector)) return;
  }
  host_.real_calls.reflect(real_handler(client, vector));
}

bool Interrupts::hardware(uint8_t vector) {
  Client* client = host_.modes.is_protected() ? host_.modes.current() : nullptr;
  if (client == nullptr || !client->interrupts[vector]) client = host_.clients.primary();
  if (client != nullptr && client->interrupts[vector]) {
    begin_upcall(host_, *client);
    call_handler(*client, vector, return_stub_);
  } else if (host_.modes.is_protected()) {
    host_.real_calls.reflect_invisibly(host_.machine.vector(vector));
  } else {
    return false;
  }
  return true;
}

void Interrupts::pass_up(ClientId id, uint8_t vector) {
  Client* client = host_.clients.find(id);
  const bool is_present = client != nullptr && host_.dos.sessions().is_present(client->session);
  if (is_present && !client->interrupts[vector] && client->displaced_vectors.contains(vector)) {
    return host_.machine.jump(real_handler(*client, vector));
  }
  host_.machine.return_from_interrupt();
  if (!is_present || !client->interrupts[vector]) return;
  if (vector == critical_error_vector) return enter_critical_error(*client);
  // With the carry flag set on return from INT 23h, DOS would end the client.
  host_.machine.cpu.registers().set_flags(cpu::flag::carry, false);
  begin_upcall(host_, *client);
  call_handler(*client, vector, return_stub_);
}

void Interrupts::call_handler(const Client& client, uint8_t vector, RealPtr return_stub) {
  host_.modes.jump(host_.modes.host_code(return_stub));
  host_.modes.call_interrupt(handler(client, vector));
}

// The registers of the DOS call that failed, which lie on the real-mode stack.
memory::Ref<dos::SavedRegisters> Interrupts::failed_call() const {
  cpu::Cpu& cpu = host_.machine.cpu;
  return {host_.machine.memory, RealPtr::at(cpu.segment(ss), cpu.registers().get(sp))};
}

void Interrupts::enter_critical_error(Client& client) {
  cpu::Registers& registers = host_.machine.cpu.registers();
  const dos::SavedRegisters saved = failed_call().load();
  const auto device = host_.descriptors.for_segment(client, registers.get(bp));
  begin_upcall(host_, client);
  registers.set(bp, device ? device->value : 0);
  push_structure(host_.machine, host_.modes, saved);
  call_handler(client, critical_error_vector, critical_error_return_);
}

void Interrupts::leave_critical_error() {
  const auto saved = peek_structure<dos::SavedRegisters>(host_.machine, host_.modes);
  end_upcall(host_, sizeof(saved));
  failed_call().store(saved);
  cpu::Registers& registers = host_.machine.cpu.registers();
  if (registers.get(al) == abort_program) registers.set(al, fail_call);
}

}  // namespace dosx::dpmi
