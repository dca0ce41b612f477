#include "dosx/cpu/jit/open_memory.h"

#include <algorithm>

namespace dosx::cpu::jit {

uint64_t OpenMemory::flat_end() const {
  return std::min(flat_extent_, Segment::all_offsets - std::max(flat_base_, flat_margin));
}

// How many bytes from `address` on are open, at most `limit`.
uint32_t OpenMemory::open_run(Space space, Access access, uint64_t address, uint32_t limit) const {
  const bool flat = space == Space::flat;
  const uint64_t end = flat ? flat_end() : Segment::all_offsets;
  if (address >= end || (flat && address < flat_margin)) return 0;
  limit = static_cast<uint32_t>(std::min<uint64_t>(limit, end - address));
  const Linear start{static_cast<uint32_t>(address) + (flat ? flat_base_ : 0)};
  uint32_t run = 0;
  while (run < limit) {
    const uint32_t more = memory_.direct_run(start + run, limit - run, access == Access::write);
    if (more == 0) break;
    run += more;
  }
  return run;
}

void OpenMemory::open(Space space, Access access, uint32_t address) {
  if (open_run(space, access, address, 1) == 0) return;
  is_used_ = true;
  const uint32_t page = address >> page_shift;
  if (space == Space::flat) {
    if (page >= is_flat_page_.size()) is_flat_page_.resize(page + 1);
    if (!is_flat_page_[page]) flat_pages_.push_back(page);
    is_flat_page_[page] = true;
  }

  OpenMap& map = frame_.maps[index_of(space)];
  const uint32_t granule = address >> granule_shift;
  OpenMap::Partial& partial = map.partial[index_of(access)];
  int64_t& tag = partial.tags[granule % OpenMap::Partial::count];
  if (tag == OpenMap::Partial::tag_of(granule) || map.whole[granule][index_of(access)] != 0) return;

  const uint32_t start = granule << granule_shift;
  const uint32_t to_page_end = page_size - start % page_size;
  const uint32_t run = open_run(space, access, start, to_page_end + granule_size);
  if (run >= 2 * granule_size) {
    for (uint32_t i = 0; i < run / granule_size - 1; ++i)
      map.whole[granule + i][index_of(access)] = 1;
    return;
  }
  if (++partial_misses_ % partial_patience_ != 0) return;
  tag = OpenMap::Partial::tag_of(granule);
  for (uint32_t i = 0; i < granule_size;) {
    uint32_t room = open_run(space, access, uint64_t{start} + i, 2 * granule_size);
    do {
      partial.room[low_word(start + i)] = low_byte(std::min(room, max_check_range));
    } while (++i < granule_size && room-- > 1);
  }
}

// The granule before a range vouches for bytes within it, so that closes too.
void OpenMemory::close(Space space, uint32_t start, uint32_t size) {
  OpenMap& map = frame_.maps[index_of(space)];
  const uint32_t count = (start % granule_size + size + granule_size - 1) / granule_size + 1;
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t granule = (start + (i - 1) * granule_size) >> granule_shift;
    // Testing first keeps the map sparse.
    if (map.whole[granule][0] != 0 || map.whole[granule][1] != 0) map.whole[granule] = {};
    for (OpenMap::Partial& partial : map.partial) {
      int64_t& tag = partial.tags[granule % OpenMap::Partial::count];
      if (tag == OpenMap::Partial::tag_of(granule)) tag = 0;
    }
  }
}

void OpenMemory::close_page(uint32_t page) {
  if (!is_used_) return;
  const uint32_t start = Linear::of_page(page).value;
  close(Space::linear, start, page_size);
  if (!flat_pages_.empty()) close(Space::flat, start - flat_base_, page_size);
}

void OpenMemory::change_flat_segment(uint32_t base, uint64_t extent) {
  if (base == flat_base_ && extent > flat_extent_) {
    // A heap that grows moves only the end.
    close(Space::flat, static_cast<uint32_t>(flat_end()), 1);
  } else {
    for (const uint32_t page : flat_pages_) {
      close(Space::flat, page << page_shift, page_size);
      is_flat_page_[page] = false;
    }
    flat_pages_.clear();
  }
  flat_base_ = base;
  flat_extent_ = extent;
}

}  // namespace dosx::cpu::jit
