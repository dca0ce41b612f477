#include "dosx/dpmi/raw_switch.h"

#include "dosx/dpmi/host.h"

namespace dosx::dpmi {

RawSwitch::RawSwitch(Host& host)
    : host_(host),
      far_return_16_(host.machine.stubs.add_code({0xCB})),        // retf
      far_return_32_(host.machine.stubs.add_code({0x66, 0xCB})),  // o32 retf
      to_real_(
          host.add_protected_stub([this](Client&) { host_.modes.enter_real(target(false)); })) {
  for (uint8_t id = 0; id < max_clients; ++id) {
    to_protected_[id] = host.add_real_stub([this, id] {
      Client* client = host_.clients.find(ClientId{id});
      if (client == nullptr) return host_.machine.crash("raw switch into a client that has ended");
      host_.modes.enter_protected(*client, target(client->is_32_bit()));
    });
  }
}

Context RawSwitch::target(bool wide) const {
  using namespace cpu::names;
  const cpu::Registers& registers = host_.machine.cpu.registers();
  Context context{registers};
  context[ds] = registers.get(ax);
  context[es] = registers.get(cx);
  context.set_stack(FarAddress{wide ? registers.get(ebx) : registers.get(bx), {registers.get(dx)}});
  context.set_code(FarAddress{wide ? registers.get(edi) : registers.get(di), {registers.get(si)}});
  return context;
}

}  // namespace dosx::dpmi
