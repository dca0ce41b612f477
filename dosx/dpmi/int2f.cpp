#include "dosx/dpmi/int2f.h"

#include "dosx/dpmi/call.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

constexpr auto multiplex_table = std::to_array<pc::Service<void(Call&)>>({
    {0x1684, "get device entry", [](Call& call) { call.set_far_address(es, di, {}); }},
    {0x1686, "get processor mode", [](Call& call) { call.set(ax, 0); }},
    // How the KRNL386 of Windows 3.0 asks for the LDT.
    {0x1688, "get LDT alias",
     [](Call& call) {
       if (call.get(bx) == 0x0BAD && call.give(bx, call.host.descriptors.open_ldt(call.client)))
         call.set(ax, 0);
     }},
    {0x168A, "get vendor entry",
     [](Call& call) {
       if (call.host.multiplex.give_vendor_entry(call)) call.set(al, 0);
     }},
    // Its entry is real-mode code, which KRNL386 would call.
    {0x4300, "check for XMS", [](Call& call) { call.set(al, 0); }},
});

}  // namespace

Multiplex::Multiplex(Host& host)
    : host_(host),
      previous_(host.machine.vector(0x2F)),
      vendor_entry_(
          host.add_protected_stub([this](Client& client) { serve_vendor_call(client); })) {
  host.machine.set_vector(0x2F, host.add_real_stub([this] { serve_real_mode(); }));
}

void Multiplex::serve_real_mode() {
  pc::Machine& machine = host_.machine;
  if (machine.cpu.registers().get(ax) != 0x1687) return machine.jump(previous_);
  machine.return_from_interrupt();
  pc::Call call(machine, pc::Channel::dpmi);
  call.name(0x2F, 0x1687, "get host");
  call.set(ax, 0);
  call.set(bx, 1);  // 32-bit clients are welcome.
  call.set(cl, processor_type);
  call.set(dx, host_.version());
  call.set(si, 0);  // The host needs none of the client's memory.
  call.set(es, di, host_.clients.entry());
}

bool Multiplex::serve(Client& client) {
  const auto* service = pc::find_service(multiplex_table, host_.machine.cpu.registers().get(ax));
  if (service == nullptr) return false;
  Call call(host_, client);
  call.name(0x2F, service->function, service->name);
  service->run(call);
  return true;
}

bool Multiplex::give_vendor_entry(Call& call) const {
  const std::string vendor = call.string(call.far_address(ds, si), 0x80);
  // Borland's 32RTM asks this of a 0.9 host before it uses uncommitted memory. It wants no entry.
  if (vendor == "VIRTUAL SUPPORT") return true;
  if (vendor != "MS-DOS") return false;
  call.set_far_address(es, di, host_.modes.host_code(vendor_entry_));
  return true;
}

void Multiplex::serve_vendor_call(Client& client) {
  host_.modes.return_far();
  Call call(host_, client);
  call.name(0x2F, 0x168A, "MS-DOS extension");
  const uint16_t function = call.get(ax);
  if (function == 0x0000) {
    call.set(ax, make_word(1, 0));
    call.set_carry(false);
  } else if (function == 0x0100) {
    call.finish(call.give(ax, host_.descriptors.open_ldt(client)));
  } else {
    call.set_carry(true);
  }
}

}  // namespace dosx::dpmi
