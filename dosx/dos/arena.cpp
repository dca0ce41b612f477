#include "dosx/dos/arena.h"

#include <optional>

namespace dosx::dos {
namespace {

enum class Fit : uint8_t { first, best, last };
constexpr uint8_t fit_mask = 0x3F;
// An index slows writes to the pages that hold MCBs, so a chain that is quickly walked has none.
constexpr size_t long_chain = 256;

bool is_sound(uint16_t block, const Mcb& header) {
  // A chain that wrapped around could go on for ever.
  const uint32_t end = uint32_t{block} + header.paragraphs;
  return (header.kind == Mcb::middle && end < 0xFFFF) ||
         (header.kind == Mcb::last && end <= 0x10000);
}

}  // namespace

void Arena::format(uint16_t first, uint16_t end) {
  lists_.set(&ListOfLists::first_mcb, first);
  mcb(first + 1).store({.kind = Mcb::last, .paragraphs = low_word(end - first - 1)});
}

// Calls `visit(block)` for each block. False if the chain is broken.
template <typename Visit>
bool Arena::walk(Visit visit) {
  for (uint16_t block = lists_.get(&ListOfLists::first_mcb) + 1;;) {
    if (!is_sound(block, mcb(block).load()) || !visit(block)) return false;
    const Mcb header = mcb(block).load();
    if (header.kind == Mcb::last) return true;
    block = low_word(block + header.paragraphs + 1);
  }
}

// Calls `visit(block, paragraphs)` for each free block, once it has absorbed its neighbours.
template <typename Visit>
bool Arena::walk_holes(Visit visit) {
  size_t count = 0;
  const bool sound = walk([&](uint16_t block) {
    ++count;
    if (mcb(block).get(&Mcb::owner) != Mcb::unowned) return true;
    if (!absorb_free_neighbours(block)) return false;
    visit(block, mcb(block).get(&Mcb::paragraphs));
    return true;
  });
  if (sound && count >= long_chain) index_.emplace(memory_, first_block());
  return sound;
}

// Leaves the chain as walk_holes() would. Null if it has to be walked after all.
const memory::Holes* Arena::indexed_holes() {
  if (!index_) return nullptr;
  const auto read = [&](uint16_t block) {
    const Mcb header = mcb(block).load();
    return is_sound(block, header) &&
           (header.owner != Mcb::unowned || absorb_free_neighbours(block)) &&
           index_->record(block, mcb(block).load());
  };
  bool holds = index_->first_block() == first_block();
  while (const std::optional<uint16_t> block = holds ? index_->next_stale() : std::nullopt) {
    holds = read(*block);
  }
  if (holds && index_->block_count() >= long_chain / 2) return &index_->holes();
  index_.reset();
  return nullptr;
}

bool Arena::absorb_free_neighbours(uint16_t block) {
  Mcb header = mcb(block).load();
  while (header.kind == Mcb::middle) {
    const uint16_t next_block = low_word(block + header.paragraphs + 1);
    const Mcb next = mcb(next_block).load();
    if (!is_sound(next_block, next)) return false;
    if (next.owner != Mcb::unowned) break;
    header.kind = next.kind;
    header.paragraphs = low_word(header.paragraphs + next.paragraphs + 1);
    mcb(block).store(header);
  }
  return true;
}

// Leaves `paragraphs` to the block, and gives the free block made of the rest.
uint16_t Arena::split(uint16_t block, uint16_t paragraphs) {
  const Mcb header = mcb(block).load();
  const uint16_t rest = low_word(block + paragraphs + 1);
  mcb(rest).store(
      {.kind = header.kind, .paragraphs = low_word(header.paragraphs - paragraphs - 1)});
  mcb(block).set(&Mcb::kind, Mcb::middle);
  mcb(block).set(&Mcb::paragraphs, paragraphs);
  return rest;
}

Arena::Result<uint16_t> Arena::choose(uint16_t paragraphs) {
  const auto fit = static_cast<Fit>(strategy_ & fit_mask);
  std::optional<uint32_t> chosen;
  uint16_t chosen_size = 0;
  const auto consider = [&](uint16_t block, uint16_t size) {
    if (size < paragraphs) return;
    if (chosen && (fit == Fit::first || (fit == Fit::best && size >= chosen_size))) return;
    chosen = block;
    chosen_size = size;
  };
  if (const memory::Holes* holes = indexed_holes()) {
    if (fit == Fit::first) chosen = holes->lowest(paragraphs);
    if (fit == Fit::best) chosen = holes->smallest(paragraphs);
    if (fit == Fit::last) chosen = holes->highest(paragraphs);
  } else if (!walk_holes(consider)) {
    return Failure{Error::arena_trashed};
  }
  if (!chosen) return Failure{Error::not_enough_memory, largest()};
  return low_word(*chosen);
}

Arena::Result<uint16_t> Arena::allocate(uint16_t paragraphs, uint16_t owner) {
  const Result<uint16_t> chosen = choose(paragraphs);
  if (!chosen) return chosen;
  uint16_t block = *chosen;
  const uint16_t spare = mcb(block).get(&Mcb::paragraphs) - paragraphs;
  if (spare > 0 && static_cast<Fit>(strategy_ & fit_mask) == Fit::last) {
    block = split(block, spare - 1);
  } else if (spare > 0) {
    split(block, paragraphs);
  }
  mcb(block).set(&Mcb::owner, owner);
  return block;
}

Arena::Result<void> Arena::resize(uint16_t block, uint16_t paragraphs) {
  if (!is_sound(block, mcb(block).load()) || !absorb_free_neighbours(block)) {
    return Failure{Error::arena_trashed};
  }
  const uint16_t most = mcb(block).get(&Mcb::paragraphs);
  if (paragraphs > most) return Failure{Error::not_enough_memory, most};
  if (paragraphs < most) split(block, paragraphs);
  return {};
}

Arena::Result<void> Arena::free(uint16_t block) {
  if (!is_sound(block, mcb(block).load())) return Failure{Error::invalid_block};
  mcb(block).set(&Mcb::owner, Mcb::unowned);
  return {};
}

void Arena::free_all(uint16_t owner) {
  walk([&](uint16_t block) {
    if (mcb(block).get(&Mcb::owner) == owner) mcb(block).set(&Mcb::owner, Mcb::unowned);
    return true;
  });
}

uint16_t Arena::largest() {
  if (const memory::Holes* holes = indexed_holes()) return low_word(holes->largest());
  uint16_t most = 0;
  const bool sound = walk_holes([&](uint16_t, uint16_t size) { most = std::max(most, size); });
  return sound ? most : 0;
}

bool Arena::set_strategy(uint16_t code) {
  // The high bits ask for upper memory, of which there is none; DOS then ignores them.
  if (code > 0xBF || (code & fit_mask) > static_cast<uint8_t>(Fit::last)) return false;
  strategy_ = low_byte(code);
  return true;
}

}  // namespace dosx::dos
