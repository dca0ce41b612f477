#include "dosx/dpmi/int31.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

struct SharedRequest {
  uint32_t length;
  SharedMemory::Allocation result;
  FarAddress name;
  std::array<uint16_t, 3> reserved;
};
static_assert(sizeof(SharedRequest) == 0x1C);

Result<void> allocate_shared(Call& call) {
  const memory::Ref<SharedRequest> request = call.output<SharedRequest>(es, di);
  const std::string name =
      call.string(request.get(&SharedRequest::name), SharedGroup::longest_name + 1);
  const auto allocation =
      call.host.shared.allocate(call.client.id, name, request.get(&SharedRequest::length));
  if (!allocation) return allocation.error();
  request.set(&SharedRequest::result, *allocation);
  return {};
}

Serialization kind_of(bool is_shared) {
  return is_shared ? Serialization::shared : Serialization::exclusive;
}

Result<void> serialize(Call& call) {
  const SharedHandle handle{call.get(si, di)};
  const uint16_t options = call.get(dx);
  const Serialization kind = kind_of((options & 2) != 0);
  const Result<void> result = call.host.shared.try_serialize(call.client.id, handle, kind);
  const bool may_wait = (options & 1) == 0;
  if (result || !may_wait ||
      (result.error() != Error::held_exclusively && result.error() != Error::held_shared)) {
    return result;
  }
  const Result<void> waiting = call.host.shared.wait(call.client.id, handle, kind);
  if (waiting) call.leave();
  return waiting;
}

Result<void> free_serialization(Call& call) {
  const SharedHandle handle{call.get(si, di)};
  const uint16_t options = call.get(dx);
  const Serialization kind = kind_of((options & 1) != 0);
  return (options & 2) != 0 ? call.host.shared.cancel(call.client.id, handle, kind)
                            : call.host.shared.end_serialization(call.client.id, handle, kind);
}

constexpr auto shared_table = std::to_array<Function>({
    {0x0D00, "allocate shared memory", allocate_shared},
    {0x0D01, "free shared memory",
     [](Call& call) {
       return call.host.shared.free(call.client.id, SharedHandle{call.get(si, di)});
     }},
    {0x0D02, "serialize on shared memory", serialize},
    {0x0D03, "free serialization", free_serialization},
});

}  // namespace

std::span<const Function> shared_functions() { return shared_table; }

}  // namespace dosx::dpmi
