#pragma once

#include "thunks/gdi/structures.h"

namespace dosx::thunks::gdi {

// The arguments of PolyPolygon, whose counts add up to the number of points.
struct Polygons {
  explicit Polygons(const std::vector<uint16_t>& each) : counts(each.begin(), each.end()) {
    for (const uint16_t count : each) total += count;
  }
  Polygons(const Bytes& guest_points, const Bytes& guest_counts, uint16_t count);

  int size() const { return static_cast<int>(counts.size()); }

  std::vector<int> counts;
  size_t total = 0;
  std::vector<POINT> points;
};

}  // namespace dosx::thunks::gdi
