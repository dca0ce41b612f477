#include "dosx/dpmi/ldt.h"

#include <algorithm>

#include "dosx/pc/stubs.h"

namespace dosx::dpmi {
namespace {

namespace rights = cpu::rights;

constexpr uint32_t slots_per_page = page_size / sizeof(cpu::Descriptor);

cpu::Descriptor make_descriptor(Linear base, uint32_t limit, uint8_t type) {
  cpu::Descriptor descriptor;
  descriptor.access = rights::present | client_ring << rights::dpl_shift | type;
  descriptor.set_base(base);
  descriptor.set_limit(limit);
  return descriptor;
}

}  // namespace

cpu::Descriptor data_descriptor(Linear base, uint32_t limit, bool big) {
  cpu::Descriptor descriptor =
      make_descriptor(base, limit, rights::segment | rights::writable | rights::accessed);
  if (big) descriptor.extended |= cpu::Descriptor::big_bit;
  return descriptor;
}

cpu::Descriptor code_descriptor(Linear base, uint32_t limit) {
  return make_descriptor(base, limit,
                         rights::segment | rights::code | rights::readable | rights::accessed);
}

Ldt::Ldt(memory::AddressSpace& memory, cpu::Cpu& cpu, uint32_t capacity)
    : memory_(memory), cpu_(cpu), capacity_(capacity) {
  constexpr uint8_t ldt_type = 0x02;
  untagged_.add({specific_slots, capacity - specific_slots});
  memory.map_ram(memory::PageRange::between(ldt_address, memory::layout::pool));
  set_global(ldt_selector, make_descriptor(ldt_address, extent().limit, ldt_type));
  set_global(bios_data_selector, data_descriptor({0x400}, 0x2FF));
  set_ring(client_ring);
  cpu.set_tables({gdt_address, gdt_limit}, extent());
}

void Ldt::set_global(Selector selector, const cpu::Descriptor& descriptor) {
  memory_.write(gdt_address + selector.index() * 8U, descriptor);
}

void Ldt::set_ring(uint8_t ring) {
  ring_ = ring;
  set_global(host_code_selector,
             at_ring(code_descriptor(RealPtr::at(pc::Stubs::segment).linear(), 0xFFFF)));
}

cpu::Descriptor Ldt::at_ring(cpu::Descriptor descriptor) const {
  descriptor.access =
      low_byte((descriptor.access & ~(3U << rights::dpl_shift)) | ring_ << rights::dpl_shift);
  return descriptor;
}

Origin Ldt::origin(Selector selector) const {
  if (!selector.is_local() || selector.index() >= tags_.size()) return Origin::none;
  return tags_[selector.index()].origin;
}

bool Ldt::is_in_use(Selector selector) {
  return origin(selector) != Origin::none || (contains(selector) && get(selector).access != 0);
}

// KRNL386 keeps a list of spare slots, with an access byte of 0, in the table itself.
bool Ldt::is_free(uint32_t index) {
  const Selector selector = selector_at(index);
  return origin(selector) == Origin::none && memory_.read<uint64_t>(slot(selector)) == 0;
}

Result<Selector> Ldt::allocate(ClientId owner, uint32_t count, Origin origin) {
  uint32_t run = 0;
  for (uint32_t index = untagged_.lowest(count).value_or(capacity_); index < capacity_; ++index) {
    run = is_free(index) ? run + 1 : 0;
    if (run < count) continue;
    const Selector first = selector_at(index + 1 - count);
    if (claim(owner, first, count, origin)) return Selector{low_word((first.value & ~3U) | ring_)};
  }
  return Error::no_descriptor;
}

Result<Selector> Ldt::allocate(ClientId owner, const cpu::Descriptor& descriptor, Origin origin) {
  auto selector = allocate(owner, 1, origin);
  if (selector) set(*selector, at_ring(descriptor));
  return selector;
}

Result<void> Ldt::claim(ClientId owner, Selector first, uint32_t count, Origin origin) {
  const uint32_t end = first.index() + count;
  if (end > capacity_) return Error::no_descriptor;
  for (uint32_t index = first.index(); index < end; ++index) {
    if (!is_free(index)) return Error::no_descriptor;
  }
  if (tags_.size() < end) tags_.resize(end);
  if (const uint32_t from = std::max<uint32_t>(first.index(), specific_slots); from < end) {
    untagged_.carve({from, end - from});
  }
  for (uint32_t index = first.index(); index < end; ++index) {
    tags_[index] = {origin, owner};
    set(selector_at(index), at_ring(data_descriptor({}, 0)));
  }
  widen_alias(end);
  return {};
}

void Ldt::free(Selector selector) {
  const uint32_t index = selector.index();
  set(selector, {});
  if (index >= tags_.size() || tags_[index].origin == Origin::none) return;
  tags_[index] = {};
  if (index >= specific_slots) untagged_.merge({index, 1});
}

std::vector<Selector> Ldt::owned_by(ClientId owner) const {
  std::vector<Selector> selectors;
  for (uint32_t index = 0; index < tags_.size(); ++index) {
    if (tags_[index].origin != Origin::none && tags_[index].owner == owner) {
      selectors.push_back(selector_at(index));
    }
  }
  return selectors;
}

Result<Selector> Ldt::open_alias(ClientId owner) {
  if (alias_) return *alias_;
  auto selector = allocate(owner, data_descriptor(ldt_address, 0), Origin::host);
  if (!selector) return selector;
  alias_ = *selector;
  // KRNL386 takes every slot under the limit for itself, so a full one would starve everyone else.
  widen_alias(selector->index() + 4 * slots_per_page);
  return selector;
}

void Ldt::widen_alias(uint32_t slots) {
  if (!alias_) return;
  const uint32_t whole_pages = (slots + slots_per_page - 1) / slots_per_page * slots_per_page;
  cpu::Descriptor descriptor = get(*alias_);
  descriptor.set_limit(std::max(descriptor.limit(), std::min(whole_pages, capacity_) * 8 - 1));
  set(*alias_, descriptor);
}

void Ldt::double_as_gdt() {
  static_assert(gdt_limit < specific_slots * sizeof(cpu::Descriptor));
  memory_.copy(ldt_address, gdt_address, gdt_limit + 1);
  cpu_.set_tables(extent(), extent());
}

void Ldt::close_alias(ClientId owner) {
  if (!alias_ || tags_[alias_->index()].owner != owner) return;
  alias_.reset();
  cpu_.set_tables({gdt_address, gdt_limit}, extent());
  for (uint32_t index = 0; index < capacity_; ++index) {
    if (origin(selector_at(index)) == Origin::none) set(selector_at(index), {});
  }
}

}  // namespace dosx::dpmi
