// DOS's end of INT 2Fh. A call that nobody claims returns unchanged, which means "not installed".

#include "dosx/dos/services/service.h"

namespace dosx::dos::services {
namespace {

constexpr uint8_t installed = 0xFF;

void point_at(Call& call, RealPtr pointer) {
  call.set_carry(pointer.is_null());
  if (!pointer.is_null()) call.set(es, di, pointer);
}

// DOS is not in the high memory area, so it has none of it to hand out.
void refuse_hma(System&, Call& call) {
  call.set(bx, 0);
  call.set(es, di, {0xFFFF, 0xFFFF});
}

constexpr auto multiplex_table = std::to_array<pc::Service<void(System&, Call&)>>({
    {0x1000, "SHARE check", [](System&, Call& call) { call.set(al, installed); }},
    {0x1200, "DOS check", [](System&, Call& call) { call.set(al, installed); }},
    {0x1203, "get data segment", [](System&, Call& call) { call.set(ds, DataSegment::segment); }},
    {0x1216, "get SFT entry", [](System& dos, Call& call) { point_at(call, dos.files.sft_entry(call.get(bx))); }},
    {0x1220, "get handle slot", [](System& dos, Call& call) {
       const RealPtr slot = dos.files.handle_slot(dos.data.current_psp(), call.get(bx));
       if (slot.is_null()) call.set(al, static_cast<uint8_t>(Error::invalid_handle));
       point_at(call, slot);
     }},
    {0x1680, "yield", [](System& dos, Call& call) {
       call.machine.idle(std::chrono::milliseconds(5));
       call.set(al, 0);
       dos.sessions.offer_switch();
     }},
    {0x1689, "Windows is idle", [](System&, Call& call) { call.machine.idle(); }},
    {0x4300, "XMS check", [](System&, Call& call) { call.set(al, 0x80); }},
    {0x4310, "get XMS entry", [](System& dos, Call& call) { call.set(es, bx, dos.xms_entry); }},
    {0x4A01, "query HMA space", refuse_hma},
    {0x4A02, "allocate HMA space", refuse_hma},
    // DOS is the end of the chain, so its structure leads to no other.
    {0x4B01, "build callout chain", [](System& dos, Call& call) { call.set(es, bx, dos.sessions.callback_info()); }},
});

}  // namespace

void install_multiplex(System& dos) {
  constexpr uint8_t multiplex = 0x2F;
  constexpr uint8_t redirector = 0x11;
  dos.machine.serve(multiplex, [&dos] {
    Call call(dos.machine, pc::Channel::dos);
    const uint16_t function = dos.machine.cpu.registers().get(ax);
    const auto* service = pc::find_service(multiplex_table, function);
    call.name(multiplex, function, service != nullptr ? service->name : "unclaimed");
    if (service != nullptr) return service->run(dos, call);
    // With no redirector DOS refuses its functions, or Windows Setup would find a network.
    if (high_byte(function) == redirector && low_byte(function) != 0) {
      call.set(ax, static_cast<uint16_t>(Error::invalid_function));
      call.set_carry(true);
    }
  });
}

}  // namespace dosx::dos::services
