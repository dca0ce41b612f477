#pragma once

#include "dosx/abi/far_ptr.h"
#include "krnl16/global_heap.h"

namespace dosx::krnl16 {

// The GMEM_ and LMEM_ flags.
namespace memory_flag {
inline constexpr uint16_t movable = 0x0002;
inline constexpr uint16_t no_compact = 0x0010;
inline constexpr uint16_t no_discard = 0x0020;
inline constexpr uint16_t zero = 0x0040;
inline constexpr uint16_t modify = 0x0080;
inline constexpr uint16_t global_discardable = 0x0100;
inline constexpr uint16_t local_discardable = 0x0F00;
inline constexpr uint16_t shared = 0x2000;
inline constexpr uint16_t notify = 0x4000;
inline constexpr uint16_t discarded = 0x4000;  // Only as a result.
}  // namespace memory_flag

// The start of a data segment, which compilers leave to the kernel.
struct InstanceData {
  uint16_t zero;
  uint16_t old_sp, old_ss;
  uint16_t heap;
  uint16_t atoms;
  uint16_t stack_top, stack_lowest, stack_bottom;
};
static_assert(sizeof(InstanceData) == 0x10);

// A view of the heap within a segment. All its state lies in the segment, where the guest can
// damage it; that is then a fault of the guest's. A fixed block's handle is its address. A movable
// block's is the address of a word that holds its address.
class LocalHeap {
 public:
  LocalHeap(pc::Machine& machine, GlobalHeap& global, Selector segment)
      : machine_(machine), global_(global), segment_(segment) {}

  // A `start` of 0 asks for the last `end` bytes of the segment.
  bool create(uint16_t start, uint16_t end);
  uint16_t allocate(uint16_t flags, uint16_t size);
  uint16_t reallocate(uint16_t handle, uint16_t size, uint16_t flags);
  bool free(uint16_t handle);

  uint16_t lock(uint16_t handle);
  uint16_t unlock(uint16_t handle);
  uint16_t size(uint16_t handle);
  uint16_t flags(uint16_t handle);
  uint16_t handle_at(uint16_t address);

  // Gives the size of the largest block that could then be had.
  uint16_t compact(uint16_t wanted);
  // Gives the free end of the heap back to the global heap, and returns the heap's size.
  uint16_t shrink(uint16_t size);
  uint16_t free_bytes();
  uint16_t span();
  // How many handles are made at a time. 0 only asks.
  uint16_t handle_delta(uint16_t delta);

  abi::Bytes at(uint32_t offset) const { return {machine_, {low_word(offset), segment_}}; }
  uint16_t word(uint32_t offset) const { return at(offset).load<uint16_t>(); }
  void set_word(uint32_t offset, uint32_t value) const { at(offset).store(low_word(value)); }

 private:
  enum class State : uint8_t { free = 0, fixed = 1, movable = 3 };
  struct Info;
  struct Entry;
  struct Arena {
    uint16_t start, previous, next;
    State state;

    uint32_t size() const { return next - start; }
    bool is_last() const { return next == start; }
  };

  bool exists() const;
  abi::FarPtr<Info> info() const;
  abi::FarPtr<uint32_t> changes() const;
  uint64_t version() const;
  abi::FarPtr<Entry> entry(uint16_t handle) const;
  Arena arena(uint16_t start) const;
  void link(const Arena& arena) const;
  void put(const Arena& arena);
  std::optional<Arena> find_hole(uint32_t size, bool upwards);
  std::optional<Arena> arena_of(uint16_t handle) const;
  bool is_live_entry(uint16_t handle) const;

  void split(Arena& arena, uint32_t size);
  void absorb_next(Arena& arena);
  void release(Arena arena);
  uint16_t carve(uint32_t size, State state);
  uint16_t place(uint32_t size, State state, uint16_t flags);
  bool fill_handle(uint16_t handle, uint16_t size, uint16_t flags);
  uint16_t new_handle(uint16_t flags);
  void discard(uint16_t handle);
  bool resize_in_place(Arena arena, uint32_t size);
  uint16_t relocate(uint16_t handle, uint16_t size, uint16_t flags);
  void slide_up();
  void discard_unlocked();
  bool grow(uint32_t size);
  void move_end(uint16_t last);
  uint32_t largest_free() const;

  pc::Machine& machine_;
  GlobalHeap& global_;
  Selector segment_;
};

}  // namespace dosx::krnl16
