#include "dosx/dpmi/int31.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

#pragma pack(push, 1)
struct DescriptorRecord {
  Selector selector;
  cpu::Descriptor descriptor;
};
#pragma pack(pop)
static_assert(sizeof(DescriptorRecord) == 10);

// Functions 000Eh and 000Fh.
template <typename Visit>
Result<void> for_each_record(Call& call, cpu::Access access, Visit visit) {
  const uint32_t first = call.offset(di);
  const uint16_t count = call.get(cx);
  // ES itself may be among those changed.
  const Linear table = count == 0
                           ? Linear{}
                           : call.machine.cpu.translate(
                                 es, first, count * uint32_t{sizeof(DescriptorRecord)}, access);
  for (uint16_t done = 0; done < count; ++done) {
    const Result<void> result = visit(memory::Ref<DescriptorRecord>(
        call.machine.memory, table + done * uint32_t{sizeof(DescriptorRecord)}));
    if (!result) {
      call.set(cx, done);
      return result;
    }
  }
  return {};
}

Result<void> fetch_descriptor(Call& call, Selector selector, memory::Ref<cpu::Descriptor> target) {
  const auto descriptor = call.host.descriptors.get(selector);
  if (!descriptor) return descriptor.error();
  target.store(*descriptor);
  return {};
}

// Nothing is ever paged out, so a selector is as good as locked.
Result<void> check_selector(Call& call) {
  if (!call.host.ldt.is_in_use(call.selector(bx))) return Error::bad_selector;
  return {};
}

constexpr auto descriptor_table = std::to_array<Function>({
    {0x0000, "allocate descriptors",
     [](Call& call) {
       return call.give(ax, call.host.descriptors.allocate(call.client, call.get(cx)));
     }},
    {0x0001, "free descriptor",
     [](Call& call) { return call.host.descriptors.free(call.client, call.selector(bx)); }},
    {0x0002, "segment to descriptor",
     [](Call& call) {
       return call.give(ax, call.host.descriptors.for_segment(call.client, call.get(bx)));
     }},
    {0x0003, "get selector increment",
     [](Call& call) -> Result<void> {
       call.set(ax, sizeof(cpu::Descriptor));
       return {};
     }},
    {0x0004, "lock selector", check_selector},
    {0x0005, "unlock selector", check_selector},
    {0x0006, "get segment base",
     [](Call& call) -> Result<void> {
       const auto descriptor = call.host.descriptors.get(call.selector(bx));
       if (!descriptor) return descriptor.error();
       call.set(cx, dx, descriptor->base().value);
       return {};
     }},
    {0x0007, "set segment base",
     [](Call& call) {
       return call.host.descriptors.set_base(call.client, call.selector(bx), call.linear(cx, dx));
     }},
    {0x0008, "set segment limit",
     [](Call& call) {
       return call.host.descriptors.set_limit(call.client, call.selector(bx), call.get(cx, dx));
     }},
    {0x0009, "set access rights",
     [](Call& call) {
       return call.host.descriptors.set_rights(call.client, call.selector(bx), call.get(cl),
                                               call.get(ch));
     }},
    {0x000A, "create alias descriptor",
     [](Call& call) {
       return call.give(ax, call.host.descriptors.data_alias(call.client, call.selector(bx)));
     }},
    {0x000B, "get descriptor",
     [](Call& call) {
       return fetch_descriptor(call, call.selector(bx), call.output<cpu::Descriptor>(es, di));
     }},
    {0x000C, "set descriptor",
     [](Call& call) {
       return call.host.descriptors.set(call.client, call.selector(bx),
                                        call.input<cpu::Descriptor>(es, di));
     }},
    {0x000D, "allocate specific descriptor",
     [](Call& call) {
       return call.host.descriptors.allocate_specific(call.client, call.selector(bx));
     }},
    {0x000E, "get multiple descriptors",
     [](Call& call) {
       return for_each_record(call, cpu::Access::write, [&](memory::Ref<DescriptorRecord> record) {
         return fetch_descriptor(call, record.get(&DescriptorRecord::selector),
                                 record.field(&DescriptorRecord::descriptor));
       });
     }},
    {0x000F, "set multiple descriptors",
     [](Call& call) {
       return for_each_record(call, cpu::Access::read, [&](memory::Ref<DescriptorRecord> record) {
         return call.host.descriptors.set(call.client, record.get(&DescriptorRecord::selector),
                                          record.get(&DescriptorRecord::descriptor));
       });
     }},
});

}  // namespace

std::span<const Function> descriptor_functions() { return descriptor_table; }

}  // namespace dosx::dpmi
