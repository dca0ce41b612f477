#include "dosx/cpu/jit/code_cache.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace dosx::cpu::jit {

const uint8_t* CodeCache::search(uint16_t context, uint32_t eip) {
  const auto found = targets_.find(key(context, eip));
  if (found == targets_.end() || found->second.code == 0) return nullptr;
  const uint16_t slot = low_word(eip + context);
  frame_.target_keys[slot] = ~int64_t{eip};
  return frame_.targets[slot] = at(found->second.code);
}

void CodeCache::add_routines(std::span<const uint8_t> code) {
  write(code);
  routines_end_ = end_;
}

void CodeCache::add(Unit unit, std::span<const uint8_t> code) {
  const auto number = static_cast<uint32_t>(units_.size());
  for (const Unit::Entry& entry : unit.entries) {
    entry.block->units.push_back(number);
    if (!entry.is_copy) retarget(unit.context, entry.eip, entry.code);
  }
  for (const Unit::Link& link : unit.links) {
    Target& target = targets_[key(unit.context, link.eip)];
    target.sources.emplace_back(number, link);
    if (target.code != 0) patches_.push_back({link.operand, target.code});
  }
  units_.push_back(std::move(unit));
  write(code);
}

// With `code` 0, the links go back to their stubs.
void CodeCache::retarget(uint16_t context, uint32_t eip, uint32_t code) {
  Target& target = targets_[key(context, eip)];
  target.code = code;
  std::erase_if(target.sources,
                [&](const auto& from) { return units_[from.first].entries.empty(); });
  for (const auto& [unit, link] : target.sources) {
    patches_.push_back({link.operand, code != 0 ? code : link.stub});
    must_unlink_ |= code == 0;
  }
  if (int64_t& slot = frame_.target_keys[low_word(eip + context)]; slot == ~int64_t{eip}) slot = 0;
}

void CodeCache::drop(uint32_t number) {
  const Unit unit = std::exchange(units_[number], {});
  for (const Unit::Entry& entry : unit.entries) {
    std::erase(entry.block->units, number);
    if (entry.is_copy) continue;
    entry.block->runs = 0;
    retarget(unit.context, entry.eip, 0);
  }
}

void CodeCache::drop_units_of(Block& block) {
  while (!block.units.empty()) drop(block.units.back());
}

void CodeCache::clear() {
  for (uint32_t number = 0; number < units_.size(); ++number) drop(number);
  units_.clear();
  sites_.clear();
  targets_.clear();
  patches_.clear();
  end_ = routines_end_;
}

// Appends `code` and applies the patches near it, or without code applies them all. Changes of
// protection are slow, so neighbouring pages change together.
void CodeCache::write(std::span<const uint8_t> code) {
  constexpr uint32_t bridged_gap = 16 * page_size;
  constexpr uint32_t unit_alignment = 64;
  const auto size = static_cast<uint32_t>(code.size());
  const auto first_due = std::stable_partition(
      patches_.begin(), patches_.end(),
      [&](const Patch& patch) { return size != 0 && patch.operand + bridged_gap < end_; });
  const std::span<const Patch> due(first_due, patches_.end());
  std::vector<std::pair<uint32_t, uint32_t>> ranges;
  if (size != 0) ranges.emplace_back(end_, end_ + size);
  for (const Patch& patch : due) ranges.emplace_back(patch.operand, patch.operand + 4);
  std::ranges::sort(ranges);
  std::vector<std::pair<uint32_t, uint32_t>> pages;
  for (const auto& [start, end] : ranges) {
    if (pages.empty() || start > pages.back().second + bridged_gap) {
      pages.emplace_back(start & -page_size, 0);
    }
    pages.back().second = std::max(pages.back().second, pages_for(end) * page_size);
  }

  using Use = platform::CodeMemory::Use;
  for (const auto& [start, end] : pages) memory_.permit(start, end - start, Use::write);
  std::ranges::copy(code, memory_.data() + end_);
  for (const Patch& patch : due) {
    const uint32_t distance = patch.destination - (patch.operand + 4);
    std::memcpy(memory_.data() + patch.operand, &distance, sizeof(distance));
  }
  for (const auto& [start, end] : pages) memory_.permit(start, end - start, Use::execute);
  patches_.erase(first_due, patches_.end());
  if (patches_.empty()) {
    must_unlink_ = false;
    entries_while_unlinked_ = 0;
  }
  end_ = (end_ + size + unit_alignment - 1) & -unit_alignment;
}

}  // namespace dosx::cpu::jit
