#include "dosx/dpmi/int31.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

template <Handlers<exception_count> Client::*table>
Result<void> get_exception_handler(Call& call) {
  const uint8_t number = call.get(bl);
  if (number >= exception_count) return Error::bad_value;
  call.set_far_address(cx, dx, call.host.exceptions.handler(call.client.*table, number));
  return {};
}

template <Handlers<exception_count> Client::*table>
Result<void> set_exception_handler(Call& call) {
  const uint8_t number = call.get(bl);
  const FarAddress handler = call.far_address(cx, dx);
  if (number >= exception_count) return Error::bad_value;
  if (!call.host.descriptors.can_be_handler(handler.selector)) return Error::bad_selector;
  call.host.exceptions.set_handler(call.client.*table, number, handler);
  return {};
}

// Clients run at IOPL 3, so the virtual interrupt flag is the real one.
Result<void> exchange_interrupt_flag(Call& call, std::optional<bool> enable) {
  cpu::Registers& registers = call.machine.cpu.registers();
  call.set(al, registers.test(cpu::flag::interrupt) ? 1 : 0);
  if (enable) registers.set_flags(cpu::flag::interrupt, *enable);
  return {};
}

constexpr auto vector_table = std::to_array<Function>({
    {0x0200, "get real-mode vector",
     [](Call& call) -> Result<void> {
       const RealPtr handler = call.machine.vector(call.get(bl));
       call.set(cx, dx, make_dword(handler.segment, handler.offset));
       return {};
     }},
    {0x0201, "set real-mode vector",
     [](Call& call) -> Result<void> {
       call.host.interrupts.set_real_vector(call.client, call.get(bl),
                                            RealPtr::at(call.get(cx), call.get(dx)));
       return {};
     }},
    {0x0202, "get exception handler", get_exception_handler<&Client::exceptions>},
    {0x0203, "set exception handler", set_exception_handler<&Client::exceptions>},
    {0x0204, "get protected-mode vector",
     [](Call& call) -> Result<void> {
       call.set_far_address(cx, dx, call.host.interrupts.handler(call.client, call.get(bl)));
       return {};
     }},
    {0x0205, "set protected-mode vector",
     [](Call& call) -> Result<void> {
       const FarAddress handler = call.far_address(cx, dx);
       if (!call.host.descriptors.can_be_handler(handler.selector)) return Error::bad_selector;
       call.host.interrupts.set_handler(call.client, call.get(bl), handler);
       return {};
     }},
    {0x0210, "get extended exception handler", get_exception_handler<&Client::exceptions>},
    {0x0211, "get real-mode exception handler", get_exception_handler<&Client::real_exceptions>},
    {0x0212, "set extended exception handler", set_exception_handler<&Client::exceptions>},
    {0x0213, "set real-mode exception handler", set_exception_handler<&Client::real_exceptions>},
    {0x0900, "disable virtual interrupts",
     [](Call& call) { return exchange_interrupt_flag(call, false); }},
    {0x0901, "enable virtual interrupts",
     [](Call& call) { return exchange_interrupt_flag(call, true); }},
    {0x0902, "get virtual interrupt state",
     [](Call& call) { return exchange_interrupt_flag(call, std::nullopt); }},
});

}  // namespace

std::span<const Function> vector_functions() { return vector_table; }

}  // namespace dosx::dpmi
