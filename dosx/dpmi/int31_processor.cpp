#include "dosx/dpmi/int31.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

constexpr uint16_t fpu_enabled_bit = 1;
constexpr uint16_t fpu_emulated_bit = 2;
constexpr uint16_t fpu_present_bit = 4;

constexpr auto processor_table = std::to_array<Function>({
    {0x0B00, "set watchpoint",
     [](Call& call) {
       return call.give(bx, call.host.watchpoints.set(call.client.id, call.linear(bx, cx),
                                                      call.get(dl), call.get(dh)));
     }},
    {0x0B01, "clear watchpoint",
     [](Call& call) { return call.host.watchpoints.remove(call.client.id, call.get(bx)); }},
    {0x0B02, "get watchpoint state",
     [](Call& call) {
       return call.give(ax, call.host.watchpoints.was_hit(call.client.id, call.get(bx)));
     }},
    {0x0B03, "reset watchpoint",
     [](Call& call) { return call.host.watchpoints.clear_hit(call.client.id, call.get(bx)); }},
    {0x0E00, "get coprocessor status",
     [](Call& call) -> Result<void> {
       call.set(ax, low_word(processor_type << 4 | fpu_present_bit |
                             (call.client.fpu_enabled ? fpu_enabled_bit : 0U) |
                             (call.client.emulates_fpu ? fpu_emulated_bit : 0U)));
       return {};
     }},
    {0x0E01, "set coprocessor emulation",
     [](Call& call) -> Result<void> {
       const uint16_t bits = call.get(bx);
       if (bits > (fpu_enabled_bit | fpu_emulated_bit)) return Error::beyond_hardware;
       call.client.fpu_enabled = (bits & fpu_enabled_bit) != 0;
       call.client.emulates_fpu = (bits & fpu_emulated_bit) != 0;
       call.host.modes.apply_fpu_mode();
       return {};
     }},
});

}  // namespace

std::span<const Function> processor_functions() { return processor_table; }

}  // namespace dosx::dpmi
