#include "dosx/dpmi/descriptors.h"

#include <algorithm>

namespace dosx::dpmi {

constexpr uint32_t tile_size = 0x10000;

bool has_client_rights(const cpu::Descriptor& descriptor, uint8_t ring) {
  using namespace cpu::rights;
  if (descriptor.dpl() != ring || !descriptor.has(segment)) return false;
  if (!descriptor.is_present()) return true;
  if (descriptor.is_code() && (descriptor.has(conforming) || !descriptor.has(readable))) {
    return false;
  }
  return (descriptor.extended & cpu::Descriptor::reserved_bit) == 0;
}

bool Descriptors::may_change(const Client& client, Selector selector) {
  return client.edits_ldt ? ldt_.is_in_use(selector) : ldt_.origin(selector) == Origin::client;
}

Result<Selector> Descriptors::allocate(const Client& client, uint16_t count) {
  if (count == 0) return Error::bad_value;
  return ldt_.allocate(client.id, count, Origin::client);
}

Result<void> Descriptors::allocate_specific(const Client& client, Selector selector) {
  if (!ldt_.contains(selector)) return Error::bad_selector;
  return ldt_.claim(client.id, selector, 1, Origin::client);
}

Result<void> Descriptors::free(const Client& client, Selector selector) {
  if (!may_change(client, selector) || ldt_.origin(selector) == Origin::host) {
    return Error::bad_selector;
  }
  release(selector);
  return {};
}

Result<Selector> Descriptors::for_segment(Client& client, uint16_t segment) {
  const auto known = client.segment_selectors.find(segment);
  if (known != client.segment_selectors.end()) return known->second;
  auto selector = ldt_.allocate(client.id, data_descriptor(RealPtr::at(segment).linear(), 0xFFFF),
                                Origin::host);
  if (selector) client.segment_selectors[segment] = *selector;
  return selector;
}

Result<Selector> Descriptors::data_alias(const Client& client, Selector selector) {
  auto descriptor = get(selector);
  if (!descriptor) return descriptor.error();
  const bool expands_down = descriptor->is_expand_down();
  descriptor->access = data_descriptor({}, 0).access;
  if (expands_down) descriptor->access |= cpu::rights::expand_down;
  return ldt_.allocate(client.id, *descriptor, Origin::client);
}

Result<Selector> Descriptors::open_ldt(Client& client) {
  client.edits_ldt = true;
  return ldt_.open_alias(client.id);
}

Result<cpu::Descriptor> Descriptors::get(Selector selector) {
  if (!ldt_.is_in_use(selector)) return Error::bad_selector;
  return ldt_.get(selector);
}

Result<void> Descriptors::set(const Client& client, Selector selector,
                              const cpu::Descriptor& descriptor) {
  if (!may_change(client, selector)) return Error::bad_selector;
  if (!has_client_rights(descriptor, ldt_.ring())) return Error::bad_value;
  write(selector, descriptor);
  return {};
}

Result<void> Descriptors::set_base(const Client& client, Selector selector, Linear base) {
  if (!may_change(client, selector)) return Error::bad_selector;
  cpu::Descriptor descriptor = ldt_.get(selector);
  descriptor.set_base(base);
  write(selector, descriptor);
  return {};
}

Result<void> Descriptors::set_limit(const Client& client, Selector selector, uint32_t limit) {
  if (!may_change(client, selector)) return Error::bad_selector;
  cpu::Descriptor descriptor = ldt_.get(selector);
  descriptor.set_limit(limit);
  if (descriptor.limit() != limit) return Error::bad_value;
  write(selector, descriptor);
  return {};
}

Result<void> Descriptors::set_rights(const Client& client, Selector selector, uint8_t access,
                                     uint8_t extended) {
  auto descriptor = get(selector);
  if (!descriptor) return descriptor.error();
  descriptor->access = access;
  descriptor->extended = (extended & 0xF0) | (descriptor->extended & 0x0F);
  return set(client, selector, *descriptor);
}

void Descriptors::follow_block(const Client& client, Selector selector, Linear from, uint32_t size,
                               Linear to) {
  if (!may_change(client, selector)) return;
  cpu::Descriptor descriptor = ldt_.get(selector);
  const Linear base = descriptor.base();
  const Linear anchor = descriptor.is_expand_down() ? base + (descriptor.limit() - 1) : base;
  if (anchor - from >= size) return;
  descriptor.set_base(base + (to - from));
  write(selector, descriptor);
}

bool Descriptors::can_be_handler(Selector selector) {
  if (selector.is_local()) return ldt_.is_in_use(selector);
  const std::optional<cpu::Descriptor> descriptor = cpu_.descriptor(selector);
  return descriptor && descriptor->has(cpu::rights::segment);
}

bool Descriptors::is_present(Selector selector) const {
  const std::optional<cpu::Descriptor> descriptor = cpu_.descriptor(selector);
  return descriptor && descriptor->has(cpu::rights::present | cpu::rights::segment);
}

Linear Descriptors::base_of(Selector selector) const {
  const std::optional<cpu::Descriptor> descriptor = cpu_.descriptor(selector);
  const uint32_t error_code = selector.value & ~3U;
  if (!descriptor || !descriptor->has(cpu::rights::segment)) {
    throw cpu::Fault{cpu::Exception::general_protection, error_code,
                     "a service was given a pointer with no segment", selector.value};
  }
  if (!descriptor->is_present()) {
    throw cpu::Fault{cpu::Exception::segment_not_present, error_code,
                     "a service was given a pointer into it", selector.value};
  }
  return descriptor->base();
}

void Descriptors::write(Selector selector, const cpu::Descriptor& descriptor) {
  ldt_.set(selector, descriptor);
  modes_.reload(selector);
}

void Descriptors::release(Selector selector) {
  ldt_.free(selector);
  modes_.reload(selector);
}

uint32_t Descriptors::tiles_for(const Client& client, uint32_t size) {
  return client.is_32_bit() || size == 0 ? 1 : (size - 1) / tile_size + 1;
}

void Descriptors::tile(Selector first, uint32_t count, Linear base, uint32_t size, bool big) {
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t span = i == 0 ? std::max(size, 1U) : std::min(size - i * tile_size, tile_size);
    write(Ldt::selector_at(first.index() + i),
          ldt_.at_ring(data_descriptor(base + i * tile_size, span - 1, big)));
  }
}

Result<void> Descriptors::retile(ClientId owner, Selector first, uint32_t from, uint32_t to,
                                 Origin origin) {
  if (to > from)
    return ldt_.claim(owner, Ldt::selector_at(first.index() + from), to - from, origin);
  for (uint32_t i = to; i < from; ++i) release(Ldt::selector_at(first.index() + i));
  return {};
}

}  // namespace dosx::dpmi
