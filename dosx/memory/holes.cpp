#include "dosx/memory/holes.h"

#include <algorithm>

namespace dosx::memory {

void Holes::add(Hole hole) {
  by_place_.emplace(hole.first, hole.size);
  by_size_.emplace(hole.size, hole.first);
}

Holes::ByPlace::iterator Holes::remove(ByPlace::const_iterator hole) {
  by_size_.erase({hole->second, hole->first});
  return by_place_.erase(hole);
}

// Uses the nodes again, since most calls only move one end of a hole.
void Holes::replace(ByPlace::const_iterator old, Hole hole) {
  auto sized = by_size_.extract({old->second, old->first});
  sized.value() = {hole.size, hole.first};
  by_size_.insert(std::move(sized));
  auto placed = by_place_.extract(old);
  placed.key() = hole.first;
  placed.mapped() = hole.size;
  by_place_.insert(std::move(placed));
}

void Holes::merge(Hole hole) {
  if (hole.size == 0) return;
  const auto above = by_place_.lower_bound(hole.first);
  const auto below = above != by_place_.begin() ? std::prev(above) : by_place_.end();
  const bool joins_above = above != by_place_.end() && above->first == hole.end();
  const bool joins_below = below != by_place_.end() && below->first + below->second == hole.first;
  if (!joins_above && !joins_below) return add(hole);
  if (joins_above) hole.size += above->second;
  if (joins_below) hole = {below->first, below->second + hole.size};
  if (joins_above && joins_below) remove(above);
  replace(joins_below ? below : above, hole);
}

bool Holes::carve(Hole range) {
  auto holder = by_place_.upper_bound(range.first);
  if (holder == by_place_.begin()) return false;
  --holder;
  const uint32_t end = holder->first + holder->second;
  if (range.end() > end) return false;
  const Hole below{holder->first, range.first - holder->first};
  const Hole above{range.end(), end - range.end()};
  if (below.size == 0 && above.size == 0) {
    remove(holder);
  } else {
    replace(holder, below.size != 0 ? below : above);
    if (below.size != 0 && above.size != 0) add(above);
  }
  return true;
}

void Holes::forget(uint32_t first, uint32_t end) {
  for (auto hole = by_place_.lower_bound(first); hole != by_place_.end() && hole->first < end;) {
    hole = remove(hole);
  }
}

std::optional<uint32_t> Holes::lowest(uint32_t size, uint32_t ceiling) const {
  if (by_place_.empty()) return {};
  uint32_t first = by_place_.begin()->first;
  if (by_place_.begin()->second < size) {
    first = UINT32_MAX;
    for (auto hole = at_least(size); hole != by_size_.end(); hole = at_least(hole->first + 1)) {
      first = std::min(first, hole->second);
    }
  }
  if (first == UINT32_MAX || first + size > ceiling) return {};
  return first;
}

std::optional<uint32_t> Holes::smallest(uint32_t size, uint32_t ceiling) const {
  for (auto hole = at_least(size); hole != by_size_.end(); hole = at_least(hole->first + 1)) {
    if (hole->second + size <= ceiling) return hole->second;
  }
  return {};
}

std::optional<uint32_t> Holes::highest(uint32_t size) const {
  std::optional<uint32_t> first;
  for (auto hole = at_least(size); hole != by_size_.end();) {
    hole = at_least(hole->first + 1);
    first = std::max(first.value_or(0), std::prev(hole)->second);
  }
  return first;
}

uint32_t Holes::largest(uint32_t ceiling) const {
  uint32_t most = 0;
  for (auto hole = by_size_.rbegin(); hole != by_size_.rend() && hole->first > most; ++hole) {
    if (hole->second < ceiling)
      most = std::max(most, std::min(hole->first, ceiling - hole->second));
  }
  return most;
}

std::optional<Hole> Holes::before(uint32_t place) const {
  const auto next = by_place_.lower_bound(place);
  if (next == by_place_.begin()) return {};
  return Hole{std::prev(next)->first, std::prev(next)->second};
}

}  // namespace dosx::memory
