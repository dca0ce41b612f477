#include "dosx/dpmi/page_locks.h"

#include <limits>

namespace dosx::dpmi {

using memory::PageRange;

PageLocks::PageLocks(memory::AddressSpace& memory, const config::Memory& policy)
    : memory_(memory),
      limit_(policy.max_locked ? *policy.max_locked / page_size
                               : policy.extended / page_size + memory::layout::pool.page()) {}

Result<PageRange> PageLocks::pages_of(Linear start, uint32_t size) const {
  if (size == 0) return PageRange{start.page(), 0};
  const Linear last = start + (size - 1);
  if (last < start) return Error::bad_linear_address;
  for (uint32_t page = start.page(); page <= last.page(); ++page) {
    if (memory_.state(page).kind == memory::PageKind::absent) return Error::bad_linear_address;
  }
  return PageRange{start.page(), last.page() - start.page() + 1};
}

Result<void> PageLocks::lock(ClientId client, Linear start, uint32_t size) {
  const auto range = pages_of(start, size);
  if (!range) return range.error();
  auto& counts = account(client).counts;
  uint32_t unlocked = range->count;
  for (auto held = counts.lower_bound(range->first);
       held != counts.end() && held->first < range->end(); ++held) {
    if (held->second == std::numeric_limits<uint16_t>::max()) return Error::lock_count_overflow;
    --unlocked;
  }
  if (unlocked > available()) return Error::no_physical_memory;
  for (uint32_t page = range->first; page < range->end(); ++page) ++counts[page];
  total_ += unlocked;
  return {};
}

Result<void> PageLocks::unlock(ClientId client, Linear start, uint32_t size) {
  const auto range = pages_of(start, size);
  if (!range) return range.error();
  auto& counts = account(client).counts;
  auto held = counts.lower_bound(range->first);
  const auto end = counts.lower_bound(range->end());
  if (std::distance(held, end) != range->count) return Error::wrong_state;
  while (held != end) {
    if (--held->second == 0) {
      held = counts.erase(held);
      --total_;
    } else {
      ++held;
    }
  }
  return {};
}

Result<void> PageLocks::set_pageable(ClientId client, Linear start, uint32_t size, bool pageable) {
  const uint64_t end = uint64_t{start.value} + size;
  if (end > real_mode_pages * page_size) return Error::bad_linear_address;
  auto& flags = account(client).pageable;
  for (uint32_t page = pages_for(start.value); page < end / page_size; ++page) {
    if (flags[page] == pageable) return Error::wrong_state;
  }
  for (uint32_t page = pages_for(start.value); page < end / page_size; ++page) {
    flags[page] = pageable;
  }
  return {};
}

uint32_t PageLocks::locked(ClientId client) const {
  return static_cast<uint32_t>(accounts_[static_cast<size_t>(client)].counts.size());
}

void PageLocks::drop(PageRange range) {
  if (total_ == 0) return;
  for (Account& each : accounts_) {
    const size_t before = each.counts.size();
    each.counts.erase(each.counts.lower_bound(range.first), each.counts.lower_bound(range.end()));
    total_ -= static_cast<uint32_t>(before - each.counts.size());
  }
}

void PageLocks::move(PageRange range, uint32_t to_page) {
  for (Account& each : accounts_) {
    for (auto held = each.counts.lower_bound(range.first);
         held != each.counts.end() && held->first < range.end();) {
      auto node = each.counts.extract(held++);
      node.key() += to_page - range.first;
      each.counts.insert(std::move(node));
    }
  }
}

void PageLocks::release(ClientId client) {
  total_ -= locked(client);
  account(client) = {};
}

}  // namespace dosx::dpmi
