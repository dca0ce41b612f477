#pragma once

#include <map>

#include "dosx/memory/holes.h"
#include "krnl16/selectors.h"

namespace dosx::krnl16 {

// A global block as the guest names it: its selector, less the lowest bit if it is movable.
// Modules, instances and tasks are known by the handles of their blocks.
enum class Handle : uint16_t { none };

constexpr uint16_t word_of(Handle handle) { return static_cast<uint16_t>(handle); }
constexpr Selector selector_of(Handle handle) {
  return {handle == Handle::none ? uint16_t{0} : low_word(word_of(handle) | 1U)};
}

// Windows hands out memory in these steps.
constexpr uint32_t granules(uint32_t size) {
  constexpr uint32_t granule = 32;
  return size > UINT32_MAX - granule ? size : (size + granule - 1) / granule * granule;
}

// Where the free room of a local heap lay when the heap had this version.
struct LocalHoles {
  memory::Holes holes;
  std::optional<uint64_t> version;
};

struct Block {
  enum class Use : uint8_t { data, read_only, code };

  uint32_t size = 0;  // 0 while it is discarded.
  Handle owner{};     // A task or a module, with which it goes.
  Use use = Use::data;
  bool movable = false;
  bool discardable = false;
  bool shared = false;
  bool notifies = false;
  bool is_kernels = false;  // A program may not free it.
  uint16_t segment_number = 0;
  uint16_t resource = 0;        // Its handle, if the block holds one.
  uint32_t reserved_tiles = 1;  // Selectors that it keeps, however small it is.

  Selector selector;
  uint32_t tiles = 0;
  Linear base;
  std::optional<dpmi::MemoryHandle> memory;
  bool is_conventional = false;
  uint8_t locks = 0;
  uint16_t fixes = 0;  // Its linear address must stay.
  uint16_t page_locks = 0;
  int64_t age = 0;  // The lowest is discarded first.
  LocalHoles local;

  Handle handle() const { return Handle{low_word(selector.value & (movable ? ~1U : ~0U))}; }
  bool is_discarded() const { return size == 0; }
  bool may_be_discarded() const {
    return discardable && !is_discarded() && locks == 0 && fixes == 0 && page_locks == 0;
  }
};

// Memory that has selectors. Each block is a DPMI block of its own, so the policy of dosx.json
// holds for it. A Block stays at its host address until it is freed.
class GlobalHeap {
 public:
  GlobalHeap(dpmi::Host& host, dpmi::Client& client, Selectors& selectors)
      : host_(host), client_(client), selectors_(selectors) {}

  // Makes a block like `model`, with the selector that the model brings if it has one.
  Block* allocate(Block model);
  Block* allocate_conventional(uint32_t size, Handle owner);
  Block* find(Selector selector);
  // Segments that are no blocks share one.
  LocalHoles& local_holes(Selector segment);
  Block* find(Handle handle) { return find(selector_of(handle)); }
  // A size of 0 discards. A block that needs more selectors may get other ones.
  bool resize(Block& block, uint32_t size);
  void clear(const Block& block, uint32_t from);
  // Frees the block's selectors, and makes `heir` and those after it its new ones.
  void hand_over(Block& block, Selector heir, uint32_t tiles);
  void free(Block& block);
  void free_owned_by(Handle owner);
  void free_all();

  // Oldest first.
  std::vector<Handle> discardable_blocks() const;
  void touch(Block& block, bool as_newest = true) { block.age = as_newest ? ++clock_ : -++clock_; }
  uint32_t free_bytes() const;
  uint32_t largest_free() const;

 private:
  bool commit(Block& block, uint32_t size);
  bool try_commit(Block& block, uint32_t size);
  void describe(const Block& block);

  dpmi::Host& host_;
  dpmi::Client& client_;
  Selectors& selectors_;
  std::map<uint16_t, Block> blocks_;  // By LDT index.
  LocalHoles stray_holes_;
  int64_t clock_ = 0;
};

}  // namespace dosx::krnl16
