#include "krnl16/global_heap.h"

#include "dosx/abi/far_ptr.h"

namespace dosx::krnl16 {
namespace {

uint32_t tiles_of(const Block& block, uint32_t size) {
  return std::max(block.reserved_tiles, size == 0 ? 1 : (size - 1) / abi::segment_span + 1);
}

}  // namespace

Block* GlobalHeap::allocate(Block model) {
  const uint32_t size = std::exchange(model.size, 0);
  const bool brings_selector = !model.selector.is_null();
  model.tiles = tiles_of(model, size);
  if (!brings_selector) model.selector = selectors_.allocate(model.tiles);
  if (model.selector.is_null()) return nullptr;
  if (!commit(model, size)) {
    if (!brings_selector) selectors_.free(model.selector, model.tiles);
    return nullptr;
  }
  touch(model);
  describe(model);
  return &(blocks_[model.selector.index()] = model);
}

Block* GlobalHeap::allocate_conventional(uint32_t size, Handle owner) {
  if (size == 0 || size > memory::layout::video_memory.value) return nullptr;
  const auto given = host_.dos_memory.allocate(client_, low_word(dos::paragraphs_for(size)));
  if (!given) return nullptr;
  // DOS would free it with the current task, which need not be its owner.
  host_.dos.arena().mcb(given->segment).set(&dos::Mcb::owner, client_.psp);
  return &(blocks_[given->selector.index()] = {.size = size,
                                               .owner = owner,
                                               .selector = given->selector,
                                               .base = RealPtr::at(given->segment).linear(),
                                               .is_conventional = true});
}

Block* GlobalHeap::find(Selector selector) {
  const auto found = blocks_.find(selector.index());
  return selector.is_local() && found != blocks_.end() ? &found->second : nullptr;
}

LocalHoles& GlobalHeap::local_holes(Selector segment) {
  Block* block = find(segment);
  return block != nullptr ? block->local : stray_holes_;
}

bool GlobalHeap::try_commit(Block& block, uint32_t size) {
  const auto given = block.memory
                         ? host_.memory.resize(*block.memory, size)
                         : host_.memory.allocate(client_.id, dpmi::LinearMemory::Kind::plain, size);
  if (!given) return false;
  block.memory = given->handle;
  block.base = given->address;
  block.size = size;
  return true;
}

bool GlobalHeap::commit(Block& block, uint32_t size) {
  if (size == 0) {
    if (block.memory) static_cast<void>(host_.memory.free(*block.memory));
    block.memory.reset();
    block.size = 0;
    return true;
  }
  if (try_commit(block, size)) return true;
  if (pages_for(size) > host_.memory.budget().pool()) return false;
  const dpmi::Context running = host_.modes.capture();
  for (const Handle handle : discardable_blocks()) {
    Block& victim = *find(handle);
    const bool is_loaded = std::ranges::any_of(
        running.segments, [&](uint16_t held) { return (held | 3) == victim.selector.value; });
    if (&victim == &block || victim.notifies || is_loaded) continue;
    resize(victim, 0);
    if (try_commit(block, size)) return true;
  }
  return false;
}

// As in Windows, each selector of a huge block reaches to the block's end.
void GlobalHeap::describe(const Block& block) {
  for (uint32_t tile = 0; tile < block.tiles; ++tile) {
    const uint32_t start = tile * abi::segment_span;
    const bool is_present = start < block.size;
    const uint32_t limit = is_present ? block.size - start - 1 : 0;
    cpu::Descriptor descriptor = block.use == Block::Use::code
                                     ? dpmi::code_descriptor(block.base + start, limit)
                                     : dpmi::data_descriptor(block.base + start, limit);
    if (block.use == Block::Use::read_only) descriptor.access ^= cpu::rights::writable;
    if (!is_present) descriptor.access ^= cpu::rights::present;
    selectors_.set(Selectors::nth(block.selector, tile), descriptor);
  }
}

bool GlobalHeap::resize(Block& block, uint32_t size) {
  const bool is_pinned = block.fixes != 0 || block.page_locks != 0;
  if (block.is_conventional ||
      (is_pinned && block.memory && pages_for(size) > pages_for(block.size))) {
    return false;
  }
  const uint32_t tiles = tiles_of(block, size);
  Selector first = block.selector;
  if (tiles > block.tiles && (block.is_kernels || !selectors_.extend(first, block.tiles, tiles))) {
    first = block.is_kernels ? Selector{} : selectors_.allocate(tiles);
    if (first.is_null()) return false;
  }
  const bool moves = first != block.selector;
  const uint32_t kept = moves ? 0 : std::min(block.tiles, tiles);
  if (!commit(block, size)) {
    selectors_.free(Selectors::nth(first, kept), tiles - kept);
    return false;
  }
  if (moves) {
    hand_over(block, first, tiles);
    return true;
  }
  selectors_.free(Selectors::nth(first, kept), std::exchange(block.tiles, tiles) - kept);
  describe(block);
  return true;
}

void GlobalHeap::hand_over(Block& block, Selector heir, uint32_t tiles) {
  selectors_.free(block.selector, block.tiles);
  auto node = blocks_.extract(block.selector.index());
  node.key() = heir.index();
  blocks_.erase(heir.index());
  blocks_.insert(std::move(node));
  block.selector = heir;
  block.tiles = tiles;
  describe(block);
}

void GlobalHeap::clear(const Block& block, uint32_t from) {
  // Fresh pages are left untouched where they read as zeros, so they cost the host nothing.
  const uint32_t end = host_.memory.fills_with_zero() && !block.is_conventional
                           ? std::min(block.size, pages_for(from) * page_size)
                           : block.size;
  if (from < end) host_.machine.memory.fill(block.base + from, end - from, 0);
}

void GlobalHeap::free(Block& block) {
  commit(block, 0);
  if (block.is_conventional) {
    static_cast<void>(host_.dos_memory.free(block.selector));
  } else {
    selectors_.free(block.selector, block.tiles);
  }
  blocks_.erase(block.selector.index());
}

void GlobalHeap::free_owned_by(Handle owner) {
  for (auto next = blocks_.begin(); next != blocks_.end();) {
    Block& block = (next++)->second;
    if (block.owner == owner) free(block);
  }
}

void GlobalHeap::free_all() {
  while (!blocks_.empty()) free(blocks_.begin()->second);
}

std::vector<Handle> GlobalHeap::discardable_blocks() const {
  std::map<int64_t, Handle> by_age;
  for (const auto& [index, block] : blocks_) {
    if (block.may_be_discarded()) by_age[block.age] = block.handle();
  }
  std::vector<Handle> handles;
  handles.reserve(by_age.size());
  for (const auto& [age, handle] : by_age) handles.push_back(handle);
  return handles;
}

uint32_t GlobalHeap::free_bytes() const {
  return host_.memory.report(client_.id).client_free * page_size;
}

uint32_t GlobalHeap::largest_free() const {
  return host_.memory.report(client_.id).largest_block * page_size;
}

}  // namespace dosx::krnl16
