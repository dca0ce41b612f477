#include "dosx/dpmi/address_allocator.h"

#include <algorithm>

namespace dosx::dpmi {

using memory::PageRange;

AddressAllocator::AddressAllocator(PageRange space, config::Placement placement, size_t quarantine)
    : placement_(placement),
      quarantine_length_(quarantine),
      end_(space.end()),
      free_pages_(space.count) {
  add_hole(space);
}

std::optional<uint32_t> AddressAllocator::find(uint32_t count, uint32_t ceiling) const {
  if (holes_.empty()) return std::nullopt;
  if (placement_ == config::Placement::ascending) {
    const auto [first, size] = *holes_.rbegin();
    if (first + size == end_ && count <= size && first + count <= ceiling) return first;
  }
  // Only the lowest hole of each size can be the answer, so many holes cost no more than few.
  std::optional<uint32_t> lowest;
  for (auto hole = holes_by_size_.lower_bound({count, 0}); hole != holes_by_size_.end();
       hole = holes_by_size_.lower_bound({hole->first + 1, 0})) {
    if (hole->second + count > ceiling) continue;
    if (placement_ == config::Placement::best_fit) return hole->second;
    lowest = std::min(lowest.value_or(hole->second), hole->second);
  }
  return lowest;
}

std::optional<uint32_t> AddressAllocator::allocate(uint32_t count, uint32_t ceiling) {
  std::optional<uint32_t> first = find(count, ceiling);
  if (!first && !quarantine_.empty()) {
    shrink_quarantine(0);
    first = find(count, ceiling);
  }
  if (first) carve({*first, count});
  return first;
}

bool AddressAllocator::claim(PageRange range) {
  if (carve(range)) return true;
  const auto overlaps = [&](PageRange held) {
    return held.first < range.end() && range.first < held.end();
  };
  for (const PageRange held : quarantine_) {
    if (overlaps(held)) merge_hole(held);
  }
  return std::erase_if(quarantine_, overlaps) != 0 && carve(range);
}

bool AddressAllocator::carve(PageRange range) {
  auto next = holes_.upper_bound(range.first);
  if (next == holes_.begin()) return false;
  const PageRange hole{std::prev(next)->first, std::prev(next)->second};
  if (range.end() > hole.end()) return false;
  remove_hole(std::prev(next));
  add_hole({hole.first, range.first - hole.first});
  add_hole({range.end(), hole.end() - range.end()});
  free_pages_ -= range.count;
  return true;
}

void AddressAllocator::free(PageRange range) {
  free_pages_ += range.count;
  quarantine_.push_back(range);
  shrink_quarantine(quarantine_length_);
}

void AddressAllocator::shrink_quarantine(size_t length) {
  for (; quarantine_.size() > length; quarantine_.pop_front()) merge_hole(quarantine_.front());
}

void AddressAllocator::merge_hole(PageRange range) {
  if (const auto above = holes_.find(range.end()); above != holes_.end()) {
    range.count += above->second;
    remove_hole(above);
  }
  if (auto below = holes_.lower_bound(range.first); below != holes_.begin()) {
    --below;
    if (below->first + below->second == range.first) {
      range = {below->first, below->second + range.count};
      remove_hole(below);
    }
  }
  add_hole(range);
}

void AddressAllocator::add_hole(PageRange range) {
  if (range.count == 0) return;
  holes_[range.first] = range.count;
  holes_by_size_.insert({range.count, range.first});
}

void AddressAllocator::remove_hole(Holes::const_iterator hole) {
  holes_by_size_.erase({hole->second, hole->first});
  holes_.erase(hole);
}

uint32_t AddressAllocator::largest_hole(uint32_t ceiling) const {
  uint32_t largest = 0;
  for (auto hole = holes_by_size_.rbegin(); hole != holes_by_size_.rend(); ++hole) {
    if (hole->first <= largest) break;
    if (hole->second < ceiling) {
      largest = std::max(largest, std::min(hole->first, ceiling - hole->second));
    }
  }
  return largest;
}

}  // namespace dosx::dpmi
