#pragma once

#include "dosx/pc/call.h"

namespace dosx::pc {

// Runs the entry of `table` for `function`. When there is none the guest is probing for some
// extension that an AT's BIOS lacks too, so only the trace hears of it.
template <typename Table, typename Owner>
bool dispatch(const Table& table, uint8_t vector, uint16_t function, Owner& owner, Call& call) {
  const auto* service = find_service(table, function);
  call.name(vector, function, service != nullptr ? service->name : "not a BIOS function");
  if (service != nullptr) service->run(owner, call);
  return service != nullptr;
}

// Serves `vector` with a function of the Call.
template <typename Function>
RealPtr serve_bios(Machine& machine, uint8_t vector, Function function) {
  return machine.serve(vector, [&machine, function] {
    Call call(machine, Channel::bios);
    function(call);
  });
}

// Adds the last instructions of a handler of `irq`: its end of interrupt, and IRET.
inline RealPtr add_interrupt_end(Stubs& stubs, uint8_t irq) {
  const RealPtr start = stubs.add_code({0xFA, 0x50, 0xB0, 0x20});  // cli; push ax; mov al, 20h
  if (irq >= 8) stubs.add_code({0xE6, 0xA0});                      // out 0A0h, al
  stubs.add_code({0xE6, 0x20, 0x58, 0xCF});                        // out 20h, al; pop ax; iret
  return start;
}

}  // namespace dosx::pc
