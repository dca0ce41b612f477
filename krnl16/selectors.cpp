#include "krnl16/selectors.h"

namespace dosx::krnl16 {

Selector Selectors::allocate(uint32_t count) {
  while (count == 1 && !freed_.empty()) {
    const Selector last = dpmi::Ldt::selector_at(freed_.back());
    freed_.pop_back();
    is_in_freed_[last.index()] = false;
    if (host_.ldt.claim(client_.id, last, 1, dpmi::Origin::client)) return last;
  }
  if (count == 0) return {};
  const auto first = host_.ldt.allocate(client_.id, count, dpmi::Origin::client);
  return first ? *first : Selector{};
}

bool Selectors::extend(Selector first, uint32_t from, uint32_t to) {
  return host_.ldt.contains(nth(first, from)) && nth(first, from).index() > first.index() &&
         host_.descriptors.retile(client_.id, first, from, to, dpmi::Origin::client);
}

bool Selectors::is_changeable(Selector selector) const {
  return host_.ldt.origin(selector) == dpmi::Origin::client &&
         host_.ldt.owner(selector) == client_.id;
}

void Selectors::free(Selector first, uint32_t count) {
  for (uint32_t n = count; n-- > 0;) {
    const Selector selector = nth(first, n);
    if (!is_changeable(selector)) continue;
    host_.descriptors.release(selector);
    if (is_in_freed_[selector.index()]) std::erase(freed_, selector.index());
    is_in_freed_[selector.index()] = true;
    freed_.push_back(selector.index());
  }
}

std::optional<cpu::Descriptor> Selectors::get(Selector selector) const {
  const std::optional<cpu::Descriptor> descriptor = host_.machine.cpu.descriptor(selector);
  return descriptor && descriptor->has(cpu::rights::segment) ? descriptor : std::nullopt;
}

void Selectors::set(Selector selector, const cpu::Descriptor& descriptor) {
  if (is_changeable(selector)) host_.descriptors.write(selector, descriptor);
}

Selector Selectors::alias(Selector original, bool as_code) {
  const std::optional<cpu::Descriptor> descriptor = get(original);
  if (!descriptor) return {};
  const Selector selector = allocate();
  set(selector, as_code ? dpmi::code_descriptor(descriptor->base(), descriptor->limit())
                        : dpmi::data_descriptor(descriptor->base(), descriptor->limit()));
  return selector;
}

Selector Selectors::for_segment(uint16_t segment) {
  const auto selector = host_.descriptors.for_segment(client_, segment);
  return selector ? *selector : Selector{};
}

}  // namespace dosx::krnl16
