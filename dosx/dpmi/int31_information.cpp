#include "dosx/dpmi/int31.h"
#include "dosx_version.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

struct HostIdentity {
  uint8_t major;
  uint8_t minor;
  std::array<char, 126> vendor;
};

constexpr auto information_table = std::to_array<Function>({
    {0x0400, "get version",
     [](Call& call) -> Result<void> {
       constexpr uint16_t is_32_bit_host = 1;
       constexpr uint16_t reflects_to_real_mode = 2;
       call.set(ax, call.host.version());
       call.set(bx, is_32_bit_host | reflects_to_real_mode);
       call.set(cl, processor_type);
       call.set(dh, call.machine.interrupts.vector(0));
       call.set(dl, call.machine.interrupts.vector(8));
       return {};
     }},
    {0x0401, "get capabilities",
     [](Call& call) -> Result<void> {
       // Usage bits, restartable faults, 0508h, 0509h, and protection against client and host.
       constexpr uint16_t always = 0x6F;
       constexpr uint16_t zero_fill = 0x10;
       call.output<HostIdentity>(es, di).store({DOSX_VERSION_MAJOR, DOSX_VERSION_MINOR, {"dosx"}});
       call.set(ax, call.host.memory.fills_with_zero() ? always | zero_fill : always);
       call.set(cx, dx, 0);
       return {};
     }},
    {0x0A00, "get vendor entry",
     [](Call& call) -> Result<void> {
       if (!call.host.multiplex.give_vendor_entry(call)) return Error::unsupported;
       return {};
     }},
});

}  // namespace

std::span<const Function> information_functions() { return information_table; }

}  // namespace dosx::dpmi
