#include "dosx/dpmi/int31.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

Error report_largest(Call& call, const DosMemory::Failure& failure) {
  if (failure.error != Error::bad_selector) call.set(bx, failure.largest);
  return failure.error;
}

constexpr auto dos_memory_table = std::to_array<Function>({
    {0x0100, "allocate DOS memory",
     [](Call& call) -> Result<void> {
       const auto block = call.host.dos_memory.allocate(call.client, call.get(bx));
       if (!block) return report_largest(call, block.error());
       call.set(ax, block->segment);
       call.set(dx, block->selector.value);
       return {};
     }},
    {0x0101, "free DOS memory",
     [](Call& call) { return call.host.dos_memory.free(call.selector(dx)); }},
    {0x0102, "resize DOS memory",
     [](Call& call) -> Result<void> {
       const auto resized =
           call.host.dos_memory.resize(call.client, call.selector(dx), call.get(bx));
       if (!resized) return report_largest(call, resized.error());
       return {};
     }},
});

}  // namespace

std::span<const Function> dos_memory_functions() { return dos_memory_table; }

}  // namespace dosx::dpmi
