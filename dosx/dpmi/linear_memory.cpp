#include "dosx/dpmi/linear_memory.h"

namespace dosx::dpmi {
namespace {

using memory::PageRange;

constexpr uint8_t poison_byte = 0xCC;
constexpr size_t quarantined_blocks = 1024;
constexpr PageRange pool_space =
    PageRange::between(memory::layout::pool, memory::layout::shared_blocks);

}  // namespace

LinearMemory::LinearMemory(memory::AddressSpace& memory, const config::Memory& policy)
    : memory_(memory),
      policy_(policy),
      guard_(policy.guard_pages ? 1 : 0),
      addresses_(
          pool_space, policy.placement,
          policy.guard_pages || policy.fill == config::Fill::poison ? quarantined_blocks : 0),
      budget_(policy),
      locks_(memory, policy) {
  ceilings_.fill(pool_space.end());
}

void LinearMemory::commit_pages(ClientId owner, PageRange range) {
  budget_.charge(owner, range.count);
  memory_.map_ram(range, policy_.fill == config::Fill::poison ? poison_byte : 0);
}

void LinearMemory::uncommit_pages(ClientId owner, PageRange range) {
  uint32_t committed = 0;
  for (uint32_t page = range.first; page < range.end(); ++page) {
    if (memory_.state(page).kind == memory::PageKind::ram) ++committed;
  }
  budget_.refund(owner, committed);
  locks_.drop(range);
  memory_.unmap(range);
}

Result<LinearMemory::Block> LinearMemory::allocate(ClientId owner, Kind kind, uint32_t size,
                                                   bool commit, std::optional<Linear> place) {
  const uint32_t count = pages_for(size);
  if (size == 0) return Error::bad_value;
  if (place && place->page_offset() != 0) return Error::bad_linear_address;
  if (blocks_.size() >= policy_.max_handles) return Error::no_handle;
  if (count > pool_space.count) return Error::no_linear_space;
  if (commit && count > budget_.available(owner)) return Error::no_physical_memory;
  if (place) {
    if (!addresses_.claim({place->page(), count + guard_})) return Error::no_linear_space;
  } else {
    const std::optional<uint32_t> first = addresses_.allocate(count + guard_, ceiling(owner));
    if (!first) return Error::no_linear_space;
    place = Linear::of_page(*first);
  }
  // Handles are not reused soon, so that a second free of one is caught.
  while (++last_handle_ == 0 || blocks_.contains(MemoryHandle{last_handle_})) {
  }
  const Block block{MemoryHandle{last_handle_}, owner, kind, *place, size};
  if (commit) commit_pages(owner, block.pages());
  blocks_[block.handle] = block;
  return block;
}

Result<LinearMemory::Block> LinearMemory::find(MemoryHandle handle) const {
  const auto found = blocks_.find(handle);
  if (found == blocks_.end() || found->second.kind == Kind::physical) return Error::bad_handle;
  return found->second;
}

Result<void> LinearMemory::grow(Block& block, uint32_t count) {
  const PageRange old = block.pages();
  if (old.first + count <= std::max(ceiling(block.owner), old.end()) &&
      addresses_.claim({old.end() + guard_, count - old.count})) {
    return {};
  }
  const std::optional<uint32_t> first = addresses_.allocate(count + guard_, ceiling(block.owner));
  if (!first) return Error::no_linear_space;
  memory_.move(old, *first);
  locks_.move(old, *first);
  addresses_.free({old.first, old.count + guard_});
  block.address = Linear::of_page(*first);
  return {};
}

Result<LinearMemory::Block> LinearMemory::resize(MemoryHandle handle, uint32_t size, bool commit) {
  auto block = find(handle);
  if (!block) return block;
  if (size == 0) return Error::bad_value;
  const PageRange old = block->pages();
  const uint32_t count = pages_for(size);
  if (count < old.count) {
    uncommit_pages(block->owner, {old.first + count, old.count - count});
    addresses_.free({old.first + count + guard_, old.count - count});
  } else if (count > old.count) {
    const uint32_t added = count - old.count;
    if (count > pool_space.count) return Error::no_linear_space;
    if (commit && added > budget_.available(block->owner)) return Error::no_physical_memory;
    if (const auto grown = grow(*block, count); !grown) return grown.error();
    if (commit) commit_pages(block->owner, {block->address.page() + old.count, added});
  }
  block->size = size;
  blocks_[handle] = *block;
  return block;
}

void LinearMemory::destroy(const Block& block) {
  uncommit_pages(block.owner, block.pages());
  addresses_.free({block.pages().first, block.pages().count + guard_});
  blocks_.erase(block.handle);
}

Result<void> LinearMemory::free(MemoryHandle handle) {
  const auto block = find(handle);
  if (!block) return block.error();
  destroy(*block);
  return {};
}

std::vector<LinearMemory::Block> LinearMemory::owned_by(ClientId owner) const {
  std::vector<Block> owned;
  for (const auto& [handle, block] : blocks_) {
    if (block.owner == owner) owned.push_back(block);
  }
  std::ranges::sort(owned, {}, &Block::address);
  return owned;
}

void LinearMemory::release(ClientId owner) {
  for (const Block& block : owned_by(owner)) destroy(block);
  locks_.release(owner);
}

LinearMemory::Report LinearMemory::report(ClientId client) const {
  const uint32_t space = ceiling(client) - pool_space.first;
  const uint32_t used_space = std::min(space, pool_space.count - addresses_.free_pages());
  const uint32_t cap = std::min(policy_.reported_free / page_size, space - used_space);
  const uint32_t hole = addresses_.largest_hole(ceiling(client));
  const uint32_t client_free = std::min(budget_.available(client), cap);
  const uint32_t host_free = std::min(budget_.available(), cap);
  return {.largest_block = std::min(client_free, hole - std::min(hole, guard_)),
          .client_free = client_free,
          .host_free = host_free,
          .host_total = budget_.committed() + host_free,
          .linear_free = host_free,
          .linear_total = used_space + host_free};
}

}  // namespace dosx::dpmi
