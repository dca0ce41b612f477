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
    host.dos.sessions().keep_per_session(route->handler);
  }
}

RealPtr Mice::Route::set(const Client& owner, FarAddress address) {
  handler = address.selector.is_null() ? std::nullopt : std::optional(Handler{owner.id, address});
  return handler ? entry : RealPtr{};
}

FarAddress Mice::event_handler(const Client& client) const {
  const std::optional<Handler>& handler = events_.handler;
  return handler && handler->client == client.id ? handler->address : FarAddress{};
}

void Mice::release(const Client& client) {
  for (Route* route : {&packets_, &events_}) {
    if (route->handler && route->handler->client == client.id) route->handler.reset();
  }
}

void Mice::call(const Route& route) {
  pc::Machine& machine = host_.machine;
  machine.return_far();
  Client* client = route.handler ? host_.clients.find(route.handler->client) : nullptr;
  if (client == nullptr) return;
  const RealPtr stack =
      RealPtr::at(machine.cpu.segment(cpu::Seg::ss), machine.cpu.registers().get(cpu::Reg16::sp));
  begin_upcall(host_, *client);
  for (uint32_t i = route.argument_count; i-- > 0;) {
    machine.cpu.push(machine.memory.read<uint16_t>((stack + 2 * i).linear()), client->width);
  }
  host_.modes.push_far(host_.modes.host_code(route.return_stub));
  host_.modes.jump(route.handler->address);
}

}  // namespace dosx::dpmi::translate
