#include "dosx/dpmi/int31.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

Result<void> call_real_mode(Call& call, RealCalls::Frame frame, std::optional<RealPtr> target) {
  const memory::Ref<RealRegisters> block = call.output<RealRegisters>(es, di);
  RealRegisters registers = block.load();
  if (target) registers.code = *target;

  // On the host's stack, half is left for the routine itself.
  const uint32_t room =
      registers.stack.is_null() ? RealCalls::stack_size / 2 : low_word(registers.stack.offset - 6U);
  const uint32_t size = call.get(cx) * 2U;
  if (size > room) return Error::bad_value;
  std::vector<uint8_t> arguments(size);
  if (size != 0) {
    const uint32_t top = call.host.modes.stack().offset;
    call.machine.memory.read_bytes(call.machine.cpu.translate(ss, top, size, cpu::Access::read),
                                   arguments);
  }

  call.set_carry(false);
  call.leave();
  call.host.real_calls.call({registers.to_context(), frame, arguments},
                            [block](const Context& returned) {
                              RealRegisters results = block.load();
                              results.update(returned);
                              block.store(results);
                            });
  return {};
}

void give_entries(Call& call, RealPtr real, RealPtr protected_entry) {
  call.set(bx, cx, make_dword(real.segment, real.offset));
  call.set_far_address(si, di, call.host.modes.host_code(protected_entry));
}

constexpr auto crossing_table = std::to_array<Function>({
    {0x0300, "simulate real-mode interrupt",
     [](Call& call) {
       return call_real_mode(call, RealCalls::Frame::interrupt, call.machine.vector(call.get(bl)));
     }},
    {0x0301, "call real-mode far procedure",
     [](Call& call) { return call_real_mode(call, RealCalls::Frame::far_return, std::nullopt); }},
    {0x0302, "call real-mode interrupt procedure",
     [](Call& call) { return call_real_mode(call, RealCalls::Frame::interrupt, std::nullopt); }},
    {0x0303, "allocate callback",
     [](Call& call) -> Result<void> {
       const auto address = call.host.callbacks.allocate(call.client, call.far_address(ds, si),
                                                         call.far_address(es, di));
       if (!address) return address.error();
       call.set(cx, dx, make_dword(address->segment, address->offset));
       return {};
     }},
    {0x0304, "free callback",
     [](Call& call) {
       return call.host.callbacks.free(call.client, RealPtr::at(call.get(cx), call.get(dx)));
     }},
    {0x0305, "get state save addresses",
     [](Call& call) -> Result<void> {
       const RawSwitch& raw = call.host.raw_switch;
       call.set(ax, 0);
       give_entries(call, raw.real_state_entry(), raw.protected_state_entry(call.client));
       return {};
     }},
    {0x0306, "get raw switch addresses",
     [](Call& call) -> Result<void> {
       const RawSwitch& raw = call.host.raw_switch;
       give_entries(call, raw.to_protected(call.client.id), raw.to_real());
       return {};
     }},
});

}  // namespace

std::span<const Function> crossing_functions() { return crossing_table; }

}  // namespace dosx::dpmi
