#include "dosx/dpmi/int31.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

constexpr auto provider_table = std::to_array<Function>({
    {0x0C00, "install resident provider",
     [](Call& call) {
       return call.host.providers.enrol(call.client.id, call.input<ProviderEntry>(es, di));
     }},
    {0x0C01, "terminate and stay resident",
     [](Call& call) -> Result<void> {
       call.leave();
       call.host.clients.exit_as_provider(call.client, call.get(bl), call.get(dx));
       return {};
     }},
});

}  // namespace

std::span<const Function> provider_functions() { return provider_table; }

}  // namespace dosx::dpmi
