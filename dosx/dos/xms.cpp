#include "dosx/dos/xms.h"

#include <algorithm>
#include <bit>

#include "config/settings.h"
#include "dosx/memory/layout.h"

namespace dosx::dos {
namespace {

namespace layout = memory::layout;
using config::kib;

constexpr uint16_t xms_handles = 128;
constexpr auto hma_pages =
    memory::PageRange::between(layout::high_memory_area, layout::host_tables);

Linear address_of(const Xms::Block& block) { return layout::xms + block.start * kib; }

}  // namespace

Xms::Xms(memory::AddressSpace& memory, uint32_t pool_bytes)
    : memory_(memory), pool_size_(std::min(pool_bytes, layout::end - layout::xms) / kib) {
  // Programs packed with EXEPACK count on addresses wrapping at 1 MiB.
  memory_.map_alias(hma_pages, 0);
}

Xms::Result<void> Xms::request_hma() {
  if (std::exchange(hma_taken_, true)) return Error::hma_in_use;
  return {};
}

Xms::Result<void> Xms::release_hma() {
  if (!std::exchange(hma_taken_, false)) return Error::hma_not_allocated;
  return {};
}

Xms::Result<void> Xms::set_global_a20(bool enabled) {
  if (std::exchange(global_a20_, enabled) != enabled) return set_local_a20(enabled);
  if (a20_enabled_ != enabled) return Error::a20_still_enabled;
  return {};
}

Xms::Result<void> Xms::set_local_a20(bool enabled) {
  if (enabled) {
    ++a20_requests_;
  } else if (a20_requests_ > 0) {
    --a20_requests_;
  }
  switch_a20(a20_requests_ > 0);
  if (a20_enabled_ != enabled) return Error::a20_still_enabled;
  return {};
}

void Xms::switch_a20(bool enabled) {
  if (std::exchange(a20_enabled_, enabled) == enabled) return;
  hidden_hma_.resize(hma_pages.count * page_size);
  if (enabled) {
    memory_.map_ram(hma_pages);
    memory_.write_bytes(layout::high_memory_area, hidden_hma_);
  } else {
    memory_.read_bytes(layout::high_memory_area, hidden_hma_);
    memory_.map_alias(hma_pages, 0);
  }
}

std::vector<Xms::Block> Xms::gaps(uint16_t ignored_handle) const {
  std::map<uint32_t, uint32_t> used{{pool_size_, 0}};
  for (const auto& [handle, held] : blocks_) {
    if (handle != ignored_handle && held.size > 0) used[held.start] = held.size;
  }
  std::vector<Block> found;
  uint32_t end = 0;
  for (const auto& [start, size] : used) {
    found.push_back({end, start - end});
    end = start + size;
  }
  return found;
}

Xms::FreeSpace Xms::free_space() const {
  FreeSpace space{};
  for (const Block& gap : gaps()) {
    space.largest = std::max(space.largest, gap.size);
    space.total += gap.size;
  }
  return space;
}

uint16_t Xms::free_handles() const { return static_cast<uint16_t>(xms_handles - blocks_.size()); }

Linear Xms::pool_end() const { return layout::xms + pool_size_ * kib; }

Xms::Result<Xms::Block> Xms::block(uint16_t handle) const {
  const auto found = blocks_.find(handle);
  if (found == blocks_.end()) return Error::invalid_handle;
  return found->second;
}

Xms::Result<uint16_t> Xms::allocate(uint32_t size) {
  if (free_handles() == 0) return Error::out_of_handles;
  if (!std::exchange(pool_mapped_, true)) {
    memory_.map_ram({layout::xms.page(), pages_for(pool_size_ * kib)});
  }
  uint16_t handle = 1;
  while (blocks_.contains(handle)) ++handle;
  blocks_[handle] = {};
  if (const auto sized = resize(handle, size); !sized) {
    blocks_.erase(handle);
    return sized.error();
  }
  return handle;
}

Xms::Result<void> Xms::resize(uint16_t handle, uint32_t size) {
  const auto old = block(handle);
  if (!old) return old.error();
  if (old->locks > 0) return Error::locked;
  std::optional<uint32_t> start;
  for (const Block& gap : gaps(handle)) {
    const uint64_t end = gap.start + gap.size;
    if (old->size > 0 && gap.start <= old->start && uint64_t{old->start} + size <= end) {
      start = old->start;
      break;
    }
    if (!start && gap.size >= size) start = gap.start;
  }
  if (!start) return Error::out_of_memory;
  const Block& moved = blocks_[handle] = {*start, size};
  if (moved.start != old->start) {
    memory_.copy(address_of(moved), address_of(*old), std::min(size, old->size) * kib);
  }
  return {};
}

Xms::Result<void> Xms::free(uint16_t handle) {
  if (const auto emptied = resize(handle, 0); !emptied) return emptied;
  blocks_.erase(handle);
  return {};
}

Xms::Result<Linear> Xms::lock(uint16_t handle) {
  const auto held = block(handle);
  if (!held) return held.error();
  if (held->locks == UINT8_MAX) return Error::lock_overflow;
  ++blocks_[handle].locks;
  return address_of(*held);
}

Xms::Result<void> Xms::unlock(uint16_t handle) {
  const auto held = block(handle);
  if (!held) return held.error();
  if (held->locks == 0) return Error::not_locked;
  --blocks_[handle].locks;
  return {};
}

Xms::Result<Linear> Xms::locate(Move::Place place, uint32_t length, Error bad_handle,
                                Error bad_offset) const {
  const uint32_t offset = place.offset;
  if (place.handle == 0) {
    const Linear address = std::bit_cast<RealPtr>(offset).linear();
    if (length > layout::host_tables - address) return Error::invalid_length;
    return address;
  }
  const auto held = block(place.handle);
  if (!held) return bad_handle;
  if (offset > held->size * kib) return bad_offset;
  if (length > held->size * kib - offset) return Error::invalid_length;
  return address_of(*held) + offset;
}

Xms::Result<void> Xms::move(const Move& request) {
  const uint32_t length = request.length;
  const auto source =
      locate(request.source, length, Error::invalid_source_handle, Error::invalid_source_offset);
  if (!source) return source.error();
  const auto target =
      locate(request.target, length, Error::invalid_target_handle, Error::invalid_target_offset);
  if (!target) return target.error();
  if (length % 2 != 0) return Error::invalid_length;
  const auto reaches_hma = [&](Linear start) {
    return start.value < layout::xms.value && start.value + length > layout::high_memory_area.value;
  };
  const bool was_enabled = a20_enabled_;
  if (reaches_hma(*source) || reaches_hma(*target)) switch_a20(true);
  memory_.copy(*target, *source, length);
  switch_a20(was_enabled);
  return {};
}

}  // namespace dosx::dos
