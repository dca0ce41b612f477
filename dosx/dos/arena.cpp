#include "dosx/dos/arena.h"

#include <optional>

namespace dosx::dos {
namespace {

enum class Fit : uint8_t { first, best, last };
constexpr uint8_t fit_mask = 0x3F;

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

Arena::Result<uint16_t> Arena::allocate(uint16_t paragraphs, uint16_t owner) {
  const auto fit = static_cast<Fit>(strategy_ & fit_mask);
  const auto size_of = [&](uint16_t block) { return mcb(block).get(&Mcb::paragraphs); };
  std::optional<uint16_t> chosen;
  const bool sound = walk([&](uint16_t block) {
    if (mcb(block).get(&Mcb::owner) != Mcb::unowned) return true;
    if (!absorb_free_neighbours(block)) return false;
    if (size_of(block) >= paragraphs &&
        (!chosen || fit == Fit::last || (fit == Fit::best && size_of(block) < size_of(*chosen)))) {
      chosen = block;
    }
    return true;
  });
  if (!sound) return Failure{Error::arena_trashed};
  if (!chosen) return Failure{Error::not_enough_memory, largest()};

  uint16_t block = *chosen;
  if (const uint16_t spare = size_of(block) - paragraphs; spare > 0 && fit == Fit::last) {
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
  uint16_t most = 0;
  const bool sound = walk([&](uint16_t block) {
    if (mcb(block).get(&Mcb::owner) != Mcb::unowned) return true;
    if (!absorb_free_neighbours(block)) return false;
    most = std::max(most, mcb(block).get(&Mcb::paragraphs));
    return true;
  });
  return sound ? most : 0;
}

bool Arena::set_strategy(uint16_t code) {
  // The high bits ask for upper memory, of which there is none; DOS then ignores them.
  if (code > 0xBF || (code & fit_mask) > static_cast<uint8_t>(Fit::last)) return false;
  strategy_ = low_byte(code);
  return true;
}

}  // namespace dosx::dos
