#include "dosx/cpu/block_cache.h"

#include <algorithm>
#include <utility>

#include "dosx/cpu/decoder.h"
#include "dosx/cpu/interpreter/handlers.h"

namespace dosx::cpu {
namespace {

constexpr size_t max_block_instructions = 48;
constexpr size_t max_cached_instructions = 400'000;

uint32_t last_page(const Block& block) { return (block.start + (block.size - 1)).page(); }

}  // namespace

// A long chain must not be destroyed by recursion.
BlockCache::~BlockCache() {
  on_retire_ = [](Block&) {};
  clear();
}

void BlockCache::insert(std::unique_ptr<Block> block) {
  std::unique_ptr<Block>& first = buckets_[bucket(block->start)];
  block->next = std::move(first);
  first = std::move(block);
}

void BlockCache::grow() {
  for (std::unique_ptr<Block>& chain : std::exchange(buckets_, Buckets(buckets_.size() * 4))) {
    while (chain) insert(std::exchange(chain, std::move(chain->next)));
  }
}

void BlockCache::clear() {
  for (std::unique_ptr<Block>& chain : buckets_) {
    for (; chain; chain = std::move(chain->next)) {
      if (!chain->units.empty()) on_retire_(*chain);
    }
  }
  pages_.clear();
  block_count_ = 0;
  instruction_count_ = 0;
}

Block* BlockCache::add(Linear start, bool big) {
  retired_.clear();
  if (instruction_count_ > max_cached_instructions) clear();
  if (block_count_ > buckets_.size() / 2) grow();
  std::unique_ptr<Block> built = build(start, big);
  if (!built) return nullptr;
  Block* block = built.get();
  insert(std::move(built));
  pages_[start.page()].push_back(block);
  if (last_page(*block) != start.page()) pages_[last_page(*block)].push_back(block);
  ++block_count_;
  instruction_count_ += block->instructions.size();
  return block;
}

// A block stays within its page, except that its first instruction may reach into the next: that
// page must not count as accessed before the guest gets there.
std::unique_ptr<Block> BlockCache::build(Linear start, bool big) {
  std::span<const uint8_t> bytes = memory_.code_at(start);
  if (bytes.empty()) return nullptr;
  const auto on_page = static_cast<uint32_t>(bytes.size());
  if (on_page < max_instruction_length && !decode(bytes, big)) {
    if ((start + on_page).value == 0 || memory_.code_at(start + on_page).empty()) return nullptr;
    bytes = {bytes.data(), max_instruction_length};
  }

  decoded_.clear();
  uint32_t size = 0;
  while (decoded_.size() < max_block_instructions && size < on_page) {
    const auto instruction = decode(bytes.subspan(size), big);
    if (!instruction) break;
    decoded_.emplace_back(*instruction).run = handler_for(*instruction);
    size += instruction->length;
    if (ends_block(instruction->op)) break;
  }
  memory_.watch(start, std::min(size, on_page));
  if (size > on_page) memory_.watch(start + on_page, size - on_page);
  return std::make_unique<Block>(Block{start, size, big, nullptr, decoded_});
}

void BlockCache::forget(Linear start, uint32_t size) {
  const auto page = pages_.find(start.page());
  if (page == pages_.end()) return;
  std::vector<Block*>& blocks = page->second;
  for (size_t i = blocks.size(); i-- > 0;) {
    Block& block = *blocks[i];
    if (block.start - start < size || start - block.start < block.size) retire(block);
  }
}

void BlockCache::retire(Block& block) {
  if (!block.units.empty()) on_retire_(block);
  std::erase(pages_[block.start.page()], &block);
  if (last_page(block) != block.start.page()) std::erase(pages_[last_page(block)], &block);
  --block_count_;
  instruction_count_ -= block.instructions.size();
  std::unique_ptr<Block>* link = &buckets_[bucket(block.start)];
  while (link->get() != &block) link = &(*link)->next;
  retired_.push_back(std::exchange(*link, std::move(block.next)));
}

}  // namespace dosx::cpu
