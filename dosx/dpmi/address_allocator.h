#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>

#include "config/settings.h"
#include "dosx/memory/address_space.h"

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
  uint32_t largest_hole(uint32_t ceiling) const;

 private:
  using Holes = std::map<uint32_t, uint32_t>;  // First page to count.

  std::optional<uint32_t> find(uint32_t count, uint32_t ceiling) const;
  bool carve(memory::PageRange range);
  void add_hole(memory::PageRange range);
  void remove_hole(Holes::const_iterator hole);
  void merge_hole(memory::PageRange range);
  void shrink_quarantine(size_t length);

  config::Placement placement_;
  size_t quarantine_length_;
  uint32_t end_;
  uint32_t free_pages_;
  Holes holes_;
  std::set<std::pair<uint32_t, uint32_t>> holes_by_size_;  // Count, then first page.
  std::deque<memory::PageRange> quarantine_;
};

}  // namespace dosx::dpmi
