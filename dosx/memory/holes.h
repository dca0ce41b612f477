#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>

namespace dosx::memory {

struct Hole {
  uint32_t first;
  uint32_t size;

  constexpr uint32_t end() const { return first + size; }
};

// The free ranges of an allocator, in its own units. A search looks at one hole of each size, so
// many holes cost no more than few.
class Holes {
 public:
  // It stays apart from its neighbours, and may be empty.
  void add(Hole hole);
  // It joins those that it touches.
  void merge(Hole hole);
  // Takes the range out of the hole that holds all of it. False if none does.
  bool carve(Hole range);
  // Forgets those that begin from `first` up to `end`.
  void forget(uint32_t first, uint32_t end);

  // Where a hole begins that has `size` units below `ceiling`. The smallest is the lowest of its
  // size.
  std::optional<uint32_t> lowest(uint32_t size, uint32_t ceiling = UINT32_MAX) const;
  std::optional<uint32_t> smallest(uint32_t size, uint32_t ceiling = UINT32_MAX) const;
  std::optional<uint32_t> highest(uint32_t size) const;
  // The most units that one hole has below `ceiling`.
  uint32_t largest(uint32_t ceiling = UINT32_MAX) const;
  // The last that begins below `place`.
  std::optional<Hole> before(uint32_t place) const;

 private:
  using ByPlace = std::map<uint32_t, uint32_t>;            // First unit to size.
  using BySize = std::set<std::pair<uint32_t, uint32_t>>;  // Size, then first unit.

  ByPlace::iterator remove(ByPlace::const_iterator hole);
  void replace(ByPlace::const_iterator old, Hole hole);
  BySize::const_iterator at_least(uint32_t size) const { return by_size_.lower_bound({size, 0}); }

  ByPlace by_place_;
  BySize by_size_;
};

}  // namespace dosx::memory
