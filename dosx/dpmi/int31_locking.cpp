#include "dosx/dpmi/int31.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

// The hints about paging. There is none, so all that is left is to check the range.
Result<void> check_range(Call& call) {
  const auto pages = call.host.memory.locks().pages_of(call.linear(bx, cx), call.get(si, di));
  if (!pages) return pages.error();
  return {};
}

Result<void> accept_hint(Call& /*call*/) { return {}; }

constexpr auto locking_table = std::to_array<Function>({
    {0x0600, "lock region",
     [](Call& call) {
       return call.host.memory.locks().lock(call.client.id, call.linear(bx, cx), call.get(si, di));
     }},
    {0x0601, "unlock region",
     [](Call& call) {
       return call.host.memory.locks().unlock(call.client.id, call.linear(bx, cx),
                                              call.get(si, di));
     }},
    {0x0602, "mark real-mode region pageable",
     [](Call& call) {
       return call.host.memory.locks().set_pageable(call.client.id, call.linear(bx, cx),
                                                    call.get(si, di), true);
     }},
    {0x0603, "relock real-mode region",
     [](Call& call) {
       return call.host.memory.locks().set_pageable(call.client.id, call.linear(bx, cx),
                                                    call.get(si, di), false);
     }},
    {0x0604, "get page size",
     [](Call& call) -> Result<void> {
       call.set(bx, cx, page_size);
       return {};
     }},
    {0x0700, "mark pages for paging", accept_hint},
    {0x0701, "discard pages", accept_hint},
    {0x0702, "mark region for paging", check_range},
    {0x0703, "discard region", check_range},
});

}  // namespace

std::span<const Function> locking_functions() { return locking_table; }

}  // namespace dosx::dpmi
