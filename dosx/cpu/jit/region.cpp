#include "dosx/cpu/jit/region.h"

#include <algorithm>

namespace dosx::cpu::jit {
namespace {

constexpr size_t max_region_instructions = 200;
constexpr size_t max_tail_instructions = 12;

using Entries = std::vector<Unit::Entry>;

Block* warm_block(uint32_t eip, const Surroundings& around) {
  Block* block = around.blocks.peek({around.context.base + eip}, around.context.big);
  const bool fits = block != nullptr && uint64_t{eip} + block->size <= around.context.extent;
  return fits && block->runs >= around.warm_runs ? block : nullptr;
}

const Instruction& last_of(const Unit::Entry& entry) { return entry.block->instructions.back(); }
uint32_t end_of(const Unit::Entry& entry) { return entry.eip + entry.block->size; }
uint32_t target_of(const Unit::Entry& entry) {
  return last_of(entry).truncate(end_of(entry) + last_of(entry).immediate);
}

// The untranslated blocks that direct jumps and returns from calls lead to.
Entries gather(Block& first, uint32_t start, const Surroundings& around) {
  Entries entries{{&first, start, 0}};
  size_t instructions = first.instructions.size();
  const auto consider = [&](uint32_t eip) {
    Block* block = warm_block(eip, around);
    if (block == nullptr || instructions > max_region_instructions ||
        std::ranges::count(entries, eip, &Unit::Entry::eip) != 0 ||
        (!block->units.empty() && around.cache.find(around.context.number, eip) != nullptr)) {
      return;
    }
    entries.push_back({block, eip, 0});
    instructions += block->instructions.size();
  };
  for (size_t visited = 0; visited < entries.size();) {
    const Unit::Entry entry = entries[visited++];
    const Op op = last_of(entry).op;
    if (op != Op::jmp && op != Op::ret && op != Op::ret_far) consider(end_of(entry));
    if (op >= Op::jcc && op <= Op::jmp) consider(target_of(entry));
  }
  std::ranges::sort(entries, {}, &Unit::Entry::eip);
  return entries;
}

// Copies short blocks that would otherwise be jumped to. That gives each case of an interpreter's
// loop a dispatch of its own, which the host predicts better.
void add_tail(Entries& entries, uint32_t following, const Surroundings& around) {
  const uint32_t head = entries.back().eip;
  for (size_t instructions = 0;;) {
    const Unit::Entry& from = entries.back();
    const Op op = last_of(from).op;
    const bool goes_straight = !ends_block(op) || (op == Op::jcc && target_of(from) > from.eip);
    if (op != Op::jmp && !goes_straight) return;
    const uint32_t eip = op == Op::jmp ? target_of(from) : end_of(from);
    Block* block = eip == following || eip == head ? nullptr : warm_block(eip, around);
    if (block == nullptr || (instructions += block->instructions.size()) > max_tail_instructions)
      return;
    entries.push_back({block, eip, 0, true});
  }
}

}  // namespace

Unit form_unit(Block& first, uint32_t eip, const Surroundings& around) {
  const Entries region = gather(first, eip, around);
  Unit unit{.context = around.context.number};
  for (size_t i = 0; i < region.size(); ++i) {
    unit.entries.push_back(region[i]);
    const uint32_t following = region[std::min(i + 1, region.size() - 1)].eip;
    if (unit.entries.size() < max_region_instructions / 4)
      add_tail(unit.entries, following, around);
  }
  return unit;
}

}  // namespace dosx::cpu::jit
