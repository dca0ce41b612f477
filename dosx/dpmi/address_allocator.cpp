#include "dosx/dpmi/address_allocator.h"

#include <algorithm>

namespace dosx::dpmi {

using memory::PageRange;

AddressAllocator::AddressAllocator(PageRange space, config::Placement placement, size_t quarantine)
    : placement_(placement),
      quarantine_length_(quarantine),
      end_(space.end()),
      free_pages_(space.count) {
  holes_.add({space.first, space.count});
}

std::optional<uint32_t> AddressAllocator::find(uint32_t count, uint32_t ceiling) const {
  if (placement_ == config::Placement::best_fit) return holes_.smallest(count, ceiling);
  if (placement_ == config::Placement::ascending) {
    const std::optional<memory::Hole> top = holes_.before(end_);
    if (top && top->end() == end_ && count <= top->size && top->first + count <= ceiling) {
      return top->first;
    }
  }
  return holes_.lowest(count, ceiling);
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
    if (overlaps(held)) holes_.merge({held.first, held.count});
  }
  return std::erase_if(quarantine_, overlaps) != 0 && carve(range);
}

bool AddressAllocator::carve(PageRange range) {
  if (!holes_.carve({range.first, range.count})) return false;
  free_pages_ -= range.count;
  return true;
}

void AddressAllocator::free(PageRange range) {
  free_pages_ += range.count;
  quarantine_.push_back(range);
  shrink_quarantine(quarantine_length_);
}

void AddressAllocator::shrink_quarantine(size_t length) {
  for (; quarantine_.size() > length; quarantine_.pop_front()) {
    holes_.merge({quarantine_.front().first, quarantine_.front().count});
  }
}

}  // namespace dosx::dpmi
