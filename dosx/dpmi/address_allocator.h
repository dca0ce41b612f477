#pragma once

#include <deque>
#include <optional>

#include "config/settings.h"
#include "dosx/memory/address_space.h"
#include "dosx/memory/holes.h"

namespace dosx::dpmi {

// Decides where blocks of pages lie in the linear space.
class AddressAllocator {
 public:
  // The last `quarantine` freed ranges are kept out of use while there is room elsewhere.
  AddressAllocator(memory::PageRange space, config::Placement placement, size_t quarantine);

  // The first page of `count`, all of them below `ceiling`.
  std::optional<uint32_t> allocate(uint32_t count, uint32_t ceiling);
  // False if any of the pages is taken.
  bool claim(memory::PageRange range);
  void free(memory::PageRange range);

  uint32_t free_pages() const { return free_pages_; }
  uint32_t largest_hole(uint32_t ceiling) const { return holes_.largest(ceiling); }

 private:
  std::optional<uint32_t> find(uint32_t count, uint32_t ceiling) const;
  bool carve(memory::PageRange range);
  void shrink_quarantine(size_t length);

  config::Placement placement_;
  size_t quarantine_length_;
  uint32_t end_;
  uint32_t free_pages_;
  memory::Holes holes_;
  std::deque<memory::PageRange> quarantine_;
};

}  // namespace dosx::dpmi
