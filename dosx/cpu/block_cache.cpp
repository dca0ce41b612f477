#include "dosx/cpu/block_cache.h"

#include <algorithm>

#include "dosx/cpu/decoder.h"
#include "dosx/cpu/interpreter/handlers.h"

namespace dosx::cpu {
namespace {

constexpr size_t max_block_instructions = 48;
constexpr size_t max_cached_instructions = 400'000;

uint32_t last_page(const Block& block) { return (block.start + (block.size - 1)).page(); }

}  // namespace

Block* BlockCache::peek(Linear start, bool big) const {
  const auto found = blocks_.find(key(start, big));
  return found != blocks_.end() ? found->second.get() : nullptr;
}

Block* BlockCache::search(Linear start, bool big) {
  retired_.clear();
  if (Block* known = peek(start, big)) return recent_[slot(start)] = known;
  if (instruction_count_ > max_cached_instructions) {
    for (const auto& entry : blocks_) {
      if (!entry.second->units.empty()) on_retire_(*entry.second);
    }
    recent_ = {};
    blocks_.clear();
    pages_.clear();
    instruction_count_ = 0;
  }
  std::unique_ptr<Block> built = build(start, big);
  if (!built) return nullptr;
  Block* block = built.get();
  blocks_.emplace(key(start, big), std::move(built));
  pages_[start.page()].push_back(block);
  if (last_page(*block) != start.page()) pages_[last_page(*block)].push_back(block);
  instruction_count_ += block->instructions.size();
  return recent_[slot(start)] = block;
}

// A block stays within its page, except that its first instruction may reach into the next: that
// page must not count as accessed before the guest gets there.
std::unique_ptr<Block> BlockCache::build(Linear start, bool big) {
  std::span<const uint8_t> bytes = memory_.code_at(start);
  if (bytes.empty()) return nullptr;
  const auto on_page = static_cast<uint32_t>(bytes.size());
  if (on_page < max_instruction_length && !decode(bytes, big)) {
    if (start + on_page < start || memory_.code_at(start + on_page).empty()) return nullptr;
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
  memory_.watch_code(start, std::min(size, on_page));
  if (size > on_page) memory_.watch_code(start + on_page, size - on_page);
  return std::make_unique<Block>(Block{start, size, big, decoded_});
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
  if (recent_[slot(block.start)] == &block) recent_[slot(block.start)] = nullptr;
  instruction_count_ -= block.instructions.size();
  retired_.push_back(std::move(blocks_.extract(key(block.start, block.big)).mapped()));
}

}  // namespace dosx::cpu
