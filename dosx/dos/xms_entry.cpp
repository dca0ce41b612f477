// The register interface of the XMS driver.

#include <fmt/core.h>

#include "dosx/dos/xms.h"
#include "dosx/pc/call.h"

namespace dosx::dos {
namespace {

using namespace cpu::names;
using pc::Call;
using XmsResult = Xms::Result<void>;

uint16_t saturated(uint32_t value) { return low_word(std::min<uint32_t>(value, UINT16_MAX)); }

void report_xms(Call& call, const XmsResult& result) {
  call.set(ax, result ? 1 : 0);
  if (!result) call.set(bl, static_cast<uint8_t>(result.error()));
}

// For the functions whose only other result is BL=0.
void report_plainly(Call& call, const XmsResult& result) {
  if (result) call.set(bl, 0);
  report_xms(call, result);
}

// Reports the outcome, and hands a value to `deliver`.
template <typename T, typename Deliver>
void report_xms(Call& call, const Xms::Result<T>& result, Deliver deliver) {
  report_xms(call, result ? XmsResult{} : result.error());
  if (result) deliver(*result);
}

void allocate_block(Xms& xms, Call& call, uint32_t size) {
  call.set(dx, 0);
  report_xms(call, xms.allocate(size), [&](uint16_t handle) { call.set(dx, handle); });
}

Xms::FreeSpace query_free_space(const Xms& xms, Call& call) {
  const Xms::FreeSpace space = xms.free_space();
  call.set(bl, space.total == 0 ? static_cast<uint8_t>(Xms::Error::out_of_memory) : 0);
  return space;
}

constexpr auto xms_services = std::to_array<pc::Service<void(Xms&, Call&)>>({
    {0x00, "get version", [](Xms&, Call& call) {
       call.set(ax, 0x0300);
       call.set(bx, 0x0310);
       call.set(dx, 1);
     }},
    {0x01, "request HMA", [](Xms& xms, Call& call) { report_plainly(call, xms.request_hma()); }},
    {0x02, "release HMA", [](Xms& xms, Call& call) { report_plainly(call, xms.release_hma()); }},
    {0x03, "global enable A20", [](Xms& xms, Call& call) { report_plainly(call, xms.set_global_a20(true)); }},
    {0x04, "global disable A20", [](Xms& xms, Call& call) { report_plainly(call, xms.set_global_a20(false)); }},
    {0x05, "local enable A20", [](Xms& xms, Call& call) { report_plainly(call, xms.set_local_a20(true)); }},
    {0x06, "local disable A20", [](Xms& xms, Call& call) { report_plainly(call, xms.set_local_a20(false)); }},
    {0x07, "query A20", [](Xms& xms, Call& call) {
       call.set(ax, xms.is_a20_enabled() ? 1 : 0);
       call.set(bl, 0);
     }},
    {0x08, "query free memory", [](Xms& xms, Call& call) {
       const Xms::FreeSpace space = query_free_space(xms, call);
       call.set(ax, saturated(space.largest));
       call.set(dx, saturated(space.total));
     }},
    {0x09, "allocate", [](Xms& xms, Call& call) { allocate_block(xms, call, call.get(dx)); }},
    {0x0A, "free", [](Xms& xms, Call& call) { report_plainly(call, xms.free(call.get(dx))); }},
    {0x0B, "move", [](Xms& xms, Call& call) {
       const Linear request = call.real_pointer(ds, si).linear();
       report_xms(call, xms.move(call.machine.memory.read<Xms::Move>(request)));
     }},
    {0x0C, "lock", [](Xms& xms, Call& call) {
       report_xms(call, xms.lock(call.get(dx)), [&](Linear address) { call.set(dx, bx, address.value); });
     }},
    {0x0D, "unlock", [](Xms& xms, Call& call) { report_plainly(call, xms.unlock(call.get(dx))); }},
    {0x0E, "describe block", [](Xms& xms, Call& call) {
       report_xms(call, xms.block(call.get(dx)), [&](const Xms::Block& block) {
         call.set(bx, make_word(block.locks, low_byte(xms.free_handles())));
         call.set(dx, saturated(block.size));
       });
     }},
    {0x0F, "resize", [](Xms& xms, Call& call) { report_xms(call, xms.resize(call.get(dx), call.get(bx))); }},
    {0x10, "request upper memory", [](Xms&, Call& call) {
       report_xms(call, Xms::Error::no_upper_memory);
       call.set(dx, 0);
     }},
    {0x11, "release upper memory", [](Xms&, Call& call) { report_xms(call, Xms::Error::invalid_upper_block); }},
    {0x12, "resize upper memory", [](Xms&, Call& call) { report_xms(call, Xms::Error::invalid_upper_block); }},
    {0x88, "query any free memory", [](Xms& xms, Call& call) {
       const Xms::FreeSpace space = query_free_space(xms, call);
       call.set(eax, space.largest);
       call.set(edx, space.total);
       call.set(ecx, xms.pool_end().value - 1);
     }},
    {0x89, "allocate any", [](Xms& xms, Call& call) { allocate_block(xms, call, call.get(edx)); }},
    {0x8E, "describe any block", [](Xms& xms, Call& call) {
       report_xms(call, xms.block(call.get(dx)), [&](const Xms::Block& block) {
         call.set(bh, block.locks);
         call.set(cx, xms.free_handles());
         call.set(edx, block.size);
       });
     }},
    {0x8F, "resize any", [](Xms& xms, Call& call) { report_xms(call, xms.resize(call.get(dx), call.get(ebx))); }},
});

}  // namespace

RealPtr add_xms_entry(pc::Machine& machine, Xms& xms, RealPtr room) {
  const RealPtr stub = machine.stubs.add_host_call([&machine, &xms] {
    if (machine.cpu.mode() != cpu::Mode::real) throw cpu::Fault{cpu::Exception::invalid_opcode};
    Call call(machine, pc::Channel::xms);
    const uint8_t function = machine.cpu.registers().get(ah);
    if (const auto* service = pc::find_service(xms_services, function)) {
      call.name(0x2F, function, service->name);
      service->run(xms, call);
    } else {
      machine.log.missing(fmt::format("XMS function {:02X}h", function));
      report_xms(call, Xms::Error::not_implemented);
    }
  });
  machine.stubs.add_code({0xCB});  // retf
  // jmp short over three NOPs; jmp far
  constexpr std::array<uint8_t, xms_entry_size - sizeof(RealPtr)> jumps{0xEB, 0x03, 0x90,
                                                                        0x90, 0x90, 0xEA};
  machine.memory.write(room.linear(), jumps);
  machine.memory.write(room.linear() + sizeof(jumps), stub);
  return room;
}

}  // namespace dosx::dos
