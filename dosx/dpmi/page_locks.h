#pragma once

#include <bitset>
#include <map>

#include "config/settings.h"
#include "dosx/dpmi/client.h"
#include "dosx/dpmi/error.h"
#include "dosx/dpmi/host_layout.h"

namespace dosx::dpmi {

// Functions 0600h to 0603h. Nothing is ever paged out, but the counts and their limits are real,
// so a client's mistakes show as they would on a host with virtual memory.
class PageLocks {
 public:
  PageLocks(memory::AddressSpace& memory, const config::Memory& policy);

  Result<void> lock(ClientId client, Linear start, uint32_t size);
  Result<void> unlock(ClientId client, Linear start, uint32_t size);
  Result<void> set_pageable(ClientId client, Linear start, uint32_t size, bool pageable);
  // The pages that hold any of the range, if all of them exist.
  Result<memory::PageRange> pages_of(Linear start, uint32_t size) const;

  uint32_t locked(ClientId client) const;
  uint32_t limit() const { return limit_; }
  uint32_t available() const { return limit_ - total_; }

  void drop(memory::PageRange range);
  void move(memory::PageRange range, uint32_t to_page);
  void release(ClientId client);

 private:
  static constexpr uint32_t real_mode_pages = memory::layout::high_memory_area.page();

  struct Account {
    std::map<uint32_t, uint16_t> counts;  // By page.
    std::bitset<real_mode_pages> pageable;
  };

  Account& account(ClientId client) { return accounts_[static_cast<size_t>(client)]; }

  memory::AddressSpace& memory_;
  uint32_t limit_;
  uint32_t total_ = 0;
  std::array<Account, max_clients> accounts_;
};

}  // namespace dosx::dpmi
