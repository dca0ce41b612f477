#pragma once

#include <unordered_map>

#include "dosx/dpmi/address_allocator.h"
#include "dosx/dpmi/memory_budget.h"
#include "dosx/dpmi/page_locks.h"

namespace dosx::dpmi {

// Blocks of extended memory under the policy of dosx.json: functions 0501h to 050Ah and 0800h.
class LinearMemory {
 public:
  enum class Kind : uint8_t {
    plain,     // From 0501h.
    paged,     // From 0504h: the client manages its pages.
    physical,  // From 0800h, known to the client by its address alone.
  };
  struct Block {
    MemoryHandle handle;
    ClientId owner;
    Kind kind;
    Linear address;
    uint32_t size;

    memory::PageRange pages() const { return {address.page(), pages_for(size)}; }
  };
  // In pages, as the policy wants them reported.
  struct Report {
    uint32_t largest_block, client_free, host_free, host_total, linear_free, linear_total;
  };

  LinearMemory(memory::AddressSpace& memory, const config::Memory& policy);

  // `place` is where the block must lie, if that matters.
  Result<Block> allocate(ClientId owner, Kind kind, uint32_t size, bool commit = true,
                         std::optional<Linear> place = std::nullopt);
  // A block that fails to grow stays as it was, and one that shrinks never moves.
  Result<Block> resize(MemoryHandle handle, uint32_t size, bool commit = true);
  Result<void> free(MemoryHandle handle);
  Result<Block> find(MemoryHandle handle) const;
  std::vector<Block> owned_by(ClientId owner) const;
  void release(ClientId owner);

  // The rest of the page functions take the block and pages that span() has checked.
  struct Span {
    ClientId owner;
    memory::PageRange pages;
  };
  Result<Span> span(MemoryHandle handle, uint32_t offset, uint32_t count, bool to_change) const;
  uint16_t attributes(uint32_t page) const;
  Result<void> set_attributes(ClientId owner, uint32_t page, uint16_t attributes);
  void map_alias(const Span& span, Linear target);
  Result<void> map_device(const Span& span, Linear physical);
  Result<Linear> map_physical(ClientId owner, Linear physical, uint32_t size);
  Result<void> unmap_physical(ClientId owner, Linear address);

  // Keeps the client's later blocks below an address.
  void set_ceiling(ClientId client, Linear ceiling) {
    ceilings_[static_cast<size_t>(client)] = ceiling.page();
  }
  Report report(ClientId client) const;
  bool fills_with_zero() const { return policy_.fill == config::Fill::zero; }
  const MemoryBudget& budget() const { return budget_; }
  PageLocks& locks() { return locks_; }

 private:
  // What a physical address with nothing behind it gives.
  class OpenBus final : public memory::Device {
    uint8_t read(Linear /*address*/) override { return 0xFF; }
    void write(Linear /*address*/, uint8_t /*value*/) override {}
  };

  uint32_t ceiling(ClientId client) const { return ceilings_[static_cast<size_t>(client)]; }
  void commit_pages(ClientId owner, memory::PageRange range);
  void uncommit_pages(ClientId owner, memory::PageRange range);
  Result<void> grow(Block& block, uint32_t count);
  void destroy(const Block& block);

  memory::AddressSpace& memory_;
  config::Memory policy_;
  uint32_t guard_;                              // Pages left unmapped after each block.
  std::array<uint32_t, max_clients> ceilings_;  // In pages.
  AddressAllocator addresses_;
  MemoryBudget budget_;
  PageLocks locks_;
  OpenBus open_bus_;
  std::unordered_map<MemoryHandle, Block> blocks_;
  uint32_t last_handle_ = 0;
};

}  // namespace dosx::dpmi
