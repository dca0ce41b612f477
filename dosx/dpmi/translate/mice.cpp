#include "dosx/dpmi/translate/mice.h"

#include "dosx/dpmi/host.h"
#include "dosx/dpmi/upcall.h"

namespace dosx::dpmi::translate {

Mice::Mice(Host& host) : host_(host) {
  for (Route* route : {&packets_, &events_}) {
    route->entry = host.add_real_stub([this, route] { call(*route); });
    route->return_stub = host.add_protected_stub([this, route](Client& client) {
      end_upcall(host_, route->argument_count * static_cast<uint32_t>(client.width));
    });
  }
}

RealPtr Mice::Route::set(Client& owner, FarAddress address) {
  client = address.selector.is_null() ? nullptr : &owner;
  handler = address;
  return client != nullptr ? entry : RealPtr{};
}

FarAddress Mice::event_handler(const Client& client) const {
  return events_.client == &client ? events_.handler : FarAddress{};
}

void Mice::release(const Client& client) {
  for (Route* route : {&packets_, &events_}) {
    if (route->client == &client) route->client = nullptr;
  }
}

void Mice::call(const Route& route) {
  pc::Machine& machine = host_.machine;
  machine.return_far();
  if (route.client == nullptr) return;
  const RealPtr stack =
      RealPtr::at(machine.cpu.segment(cpu::Seg::ss), machine.cpu.registers().get(cpu::Reg16::sp));
  begin_upcall(host_, *route.client);
  for (uint32_t i = route.argument_count; i-- > 0;) {
    machine.cpu.push(machine.memory.read<uint16_t>((stack + 2 * i).linear()), route.client->width);
  }
  host_.modes.push_far(host_.modes.host_code(route.return_stub));
  host_.modes.jump(route.handler);
}

}  // namespace dosx::dpmi::translate
