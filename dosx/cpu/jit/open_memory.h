#pragma once

#include <vector>

#include "dosx/cpu/jit/frame.h"
#include "dosx/memory/address_space.h"

namespace dosx::cpu::jit {

// Flat offsets this close to either end stay closed, so that a register plus a smaller displacement
// that lands on an open offset cannot have wrapped.
inline constexpr uint32_t flat_margin = page_size;

// Keeps the frame's open maps: filled as generated code misses, and cleared as pages change.
class OpenMemory {
 public:
  // A partial granule is slow to work out and often soon closed, so that is done at one miss in
  // `partial_patience`.
  OpenMemory(memory::AddressSpace& memory, Frame& frame, uint32_t partial_patience)
      : memory_(memory), frame_(frame), partial_patience_(partial_patience) {}

  void open(Space space, Access access, uint32_t address);
  void close_page(uint32_t page);

  void set_flat_segment(uint32_t base, uint64_t extent) {
    if (base != flat_base_ || extent != flat_extent_) change_flat_segment(base, extent);
  }
  bool is_flat_segment(const Segment& segment) const {
    return segment.base == flat_base_ && segment.extent == flat_extent_;
  }
  // False for an offset that only a check by linear address can let through.
  bool suits_flat_map(uint32_t offset) const {
    return offset >= flat_margin && offset < flat_end();
  }

 private:
  uint64_t flat_end() const;
  void change_flat_segment(uint32_t base, uint64_t extent);
  uint32_t open_run(Space space, Access access, uint64_t address, uint32_t limit) const;
  void close(Space space, uint32_t start, uint32_t size);

  memory::AddressSpace& memory_;
  Frame& frame_;
  uint32_t partial_patience_;
  uint32_t partial_misses_ = 0;
  uint32_t flat_base_ = 0;
  uint64_t flat_extent_ = 0;
  // The pages of flat offsets that have been opened since the flat segment last moved.
  std::vector<uint32_t> flat_pages_;
  std::vector<bool> is_flat_page_;
  bool is_used_ = false;
};

}  // namespace dosx::cpu::jit
