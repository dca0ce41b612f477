#include "krnl16/api/exports.h"
#include "krnl16/api/results.h"
#include "krnl16/kernel.h"
#include "krnl16/local_heap.h"

namespace dosx::krnl16::api {
namespace {

// What KRNL386 allows.
constexpr uint32_t largest_block = 0xFF0000;

// -1 stands for the caller's data segment.
Block* block_of(Kernel& kernel, Handle handle) {
  return kernel.heap.find(word_of(handle) == UINT16_MAX ? kernel.data_segment()
                                                        : selector_of(handle));
}

// The heap does not discard by itself the blocks whose owner wants to be asked.
void discard_blocks(Kernel& kernel, uint32_t wanted) {
  for (const Handle handle : kernel.heap.discardable_blocks()) {
    if (kernel.heap.largest_free() >= wanted) return;
    const Block* candidate = kernel.heap.find(handle);
    if (candidate == nullptr || candidate->selector == kernel.data_segment()) continue;
    const Task* owner = kernel.tasks.find(candidate->owner);
    if (candidate->notifies && owner != nullptr && !owner->discard_notice.is_null() &&
        low_word(kernel.bridge.call_back(owner->discard_notice, {word_of(handle)})) == 0) {
      continue;
    }
    Block* block = kernel.heap.find(handle);
    if (block != nullptr && block->may_be_discarded()) kernel.heap.resize(*block, 0);
  }
}

void make_room(Kernel& kernel, uint16_t flags, uint32_t size) {
  const bool may_discard = (flags & (memory_flag::no_compact | memory_flag::no_discard)) == 0;
  if (may_discard && size > kernel.heap.largest_free()) discard_blocks(kernel, size);
}

AlsoInCx global_alloc(Kernel& kernel, abi::Frame& frame, uint16_t flags, uint32_t size) {
  if (size > largest_block) return {};
  make_room(kernel, flags, size);
  const ModulePtr caller = kernel.modules.find(Handle{frame.return_address().selector.value});
  // Windows 3.1 gives fixed blocks only to libraries.
  const bool movable = (flags & memory_flag::movable) != 0 || !caller || !caller->is_library();
  if (size == 0 && !movable) return {};
  Block model{.size = granules(size),
              .owner = kernel.tasks.current().handle,
              .movable = movable,
              .discardable = movable && (flags & memory_flag::global_discardable) != 0,
              .shared = (flags & memory_flag::shared) != 0,
              .notifies = (flags & memory_flag::notify) != 0};
  // A shared block lasts as long as the module whose code asked for it.
  if (model.shared && caller) model.owner = caller->handle;
  const Block* block = kernel.heap.allocate(model);
  if (block == nullptr) return {};
  if ((flags & memory_flag::zero) != 0) kernel.heap.clear(*block, 0);
  return block->handle();
}

AlsoInCx global_realloc(Kernel& kernel, Handle handle, uint32_t size, uint16_t flags) {
  const bool modifies = (flags & memory_flag::modify) != 0;
  if (!modifies && size > largest_block) return {};
  Block* block = block_of(kernel, handle);
  if (block == nullptr) return {};
  const bool may_move = (flags & memory_flag::movable) != 0;
  if (modifies) {
    block->movable = block->movable || may_move;
    block->discardable =
        block->movable && !block->is_kernels && (flags & memory_flag::global_discardable) != 0;
    return block->handle();
  }
  if (size == 0) {
    const bool is_reloadable = !block->is_kernels || block->discardable;
    if (!may_move || !block->movable || block->locks != 0 || !is_reloadable) return {};
  }
  const uint32_t old_size = block->size;
  if (!kernel.heap.resize(*block, granules(size))) return {};
  if ((flags & memory_flag::zero) != 0) kernel.heap.clear(*block, old_size);
  return block->handle();
}

AlsoInCx global_free(Kernel& kernel, Handle handle) {
  Block* block = kernel.heap.find(handle);
  if (block == nullptr || block->is_kernels) return handle;
  kernel.heap.free(*block);
  return {};
}

// Only a block that could be discarded has a lock count.
abi::Far global_lock(Kernel& kernel, Handle handle) {
  Block* block = block_of(kernel, handle);
  abi::Far address;
  if (block == nullptr) {
    if (kernel.host.descriptors.is_present({word_of(handle)})) address.selector = {word_of(handle)};
  } else if (!block->is_discarded()) {
    if (block->discardable && block->locks < UINT8_MAX) ++block->locks;
    kernel.heap.touch(*block);
    address.selector = block->selector;
  }
  kernel.registers().set(cpu::Reg16::cx, address.selector.value);
  return address;
}

uint16_t global_unlock(Kernel& kernel, Handle handle) {
  Block* block = block_of(kernel, handle);
  return block == nullptr || block->locks == 0 ? 0 : --block->locks;
}

uint16_t global_flags(Kernel& kernel, Handle handle) {
  const Block* block = block_of(kernel, handle);
  if (block == nullptr) return 0;
  return low_word(block->locks | (block->discardable ? memory_flag::global_discardable : 0U) |
                  (block->shared ? memory_flag::shared : 0U) |
                  (block->is_discarded() ? memory_flag::discarded : 0U));
}

uint32_t global_handle(Kernel& kernel, Handle selector) {
  const Block* block = block_of(kernel, selector);
  return block != nullptr ? make_dword(block->selector.value, word_of(block->handle())) : 0;
}

uint32_t global_size(Kernel& kernel, Handle handle) {
  const Block* block = block_of(kernel, handle);
  return block != nullptr ? block->size : 0;
}

uint32_t global_compact(Kernel& kernel, uint32_t wanted) {
  discard_blocks(kernel, wanted);
  return std::min(kernel.heap.largest_free(), largest_block);
}

uint32_t global_dos_alloc(Kernel& kernel, uint32_t size) {
  const Block* block =
      kernel.heap.allocate_conventional(granules(size), kernel.tasks.current().handle);
  if (block == nullptr) return 0;
  return make_dword(low_word(block->base.value / dos::paragraph_size), block->selector.value);
}

template <uint16_t Block::*count, int change>
uint16_t change_count(Kernel& kernel, Handle handle) {
  Block* block = block_of(kernel, handle);
  if (block == nullptr) return 0;
  return block->*count = static_cast<uint16_t>(std::clamp(block->*count + change, 0, UINT8_MAX));
}

template <bool as_newest>
Handle set_age(Kernel& kernel, Handle handle) {
  Block* block = block_of(kernel, handle);
  if (block == nullptr) return Handle::none;
  kernel.heap.touch(*block, as_newest);
  return block->handle();
}

abi::Far global_wire(Kernel& kernel, Handle handle) {
  Block* block = block_of(kernel, handle);
  if (block == nullptr || block->is_discarded()) return {};
  if (block->locks < UINT8_MAX) ++block->locks;
  return {0, block->selector};
}

}  // namespace

Exports global_exports() {
  return {
      far_pascal(15, "GlobalAlloc", global_alloc),
      far_pascal(16, "GlobalReAlloc", global_realloc),
      far_pascal(17, "GlobalFree", global_free),
      far_pascal(18, "GlobalLock", global_lock),
      far_pascal(19, "GlobalUnlock", global_unlock),
      far_pascal(20, "GlobalSize", global_size),
      far_pascal(21, "GlobalHandle", global_handle),
      far_pascal(22, "GlobalFlags", global_flags),
      far_pascal(23, "LockSegment",
                 [](Kernel& k, Handle segment) { return global_lock(k, segment).selector; }),
      far_pascal(24, "UnlockSegment",
                 [](Kernel& k, Handle segment) { return AlsoInCx(global_unlock(k, segment)); }),
      far_pascal(25, "GlobalCompact", global_compact),
      far_pascal(111, "GlobalWire", global_wire),
      far_pascal(112, "GlobalUnWire",
                 [](Kernel& k, Handle handle) -> int16_t {
                   return global_unlock(k, handle) == 0 ? -1 : 0;
                 }),
      far_pascal(154, "GlobalNotify",
                 [](Kernel& k, abi::Far notice) { k.tasks.current().discard_notice = notice; }),
      far_pascal(159, "GlobalHandleNoRIP", global_handle),
      far_pascal(163, "GlobalLRUOldest", set_age<false>),
      far_pascal(164, "GlobalLRUNewest", set_age<true>),
      far_pascal(169, "GetFreeSpace", [](Kernel& k, uint16_t) { return k.heap.free_bytes(); }),
      far_pascal(184, "GlobalDosAlloc", global_dos_alloc),
      far_pascal(185, "GlobalDosFree", global_free),
      far_pascal(191, "GlobalPageLock", change_count<&Block::page_locks, 1>),
      far_pascal(192, "GlobalPageUnlock", change_count<&Block::page_locks, -1>),
      far_pascal(197, "GlobalFix", change_count<&Block::fixes, 1>),
      far_pascal(198, "GlobalUnfix", change_count<&Block::fixes, -1>),
      // Standard mode has no paging to report.
      far_pascal(316, "GetFreeMemInfo", [] { return UINT32_MAX; }),
  };
}

}  // namespace dosx::krnl16::api
