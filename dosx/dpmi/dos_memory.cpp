#include "dosx/dpmi/dos_memory.h"

namespace dosx::dpmi {
namespace {

// DPMI passes DOS's three memory errors on under their own numbers.
DosMemory::Failure from_dos(const dos::Arena::Failure& failure) {
  return {static_cast<Error>(failure.error), failure.largest};
}

}  // namespace

uint16_t DosMemory::segment_of(Selector selector) {
  return low_word(ldt_.get(selector).base().value / dos::paragraph_size);
}

uint32_t DosMemory::tile_count(Selector first) const {
  uint32_t count = 1;
  while (ldt_.origin(Ldt::selector_at(first.index() + count)) == Origin::dos_tile) ++count;
  return count;
}

DosMemory::SizedResult<DosMemory::Block> DosMemory::allocate(const Client& client,
                                                             uint16_t paragraphs) {
  const auto segment = dos_.arena().allocate(paragraphs, dos_.current_psp());
  if (!segment) return from_dos(segment.error());
  const uint32_t size = paragraphs * dos::paragraph_size;
  const uint32_t tiles = Descriptors::tiles_for(client, size);
  const auto selector = ldt_.allocate(client.id, tiles, Origin::dos_tile);
  if (!selector) {
    static_cast<void>(dos_.arena().free(*segment));
    return Failure{selector.error(), dos_.arena().largest()};
  }
  ldt_.set_origin(*selector, Origin::dos_block);
  descriptors_.tile(*selector, tiles, RealPtr::at(*segment).linear(), size);
  return Block{*segment, *selector};
}

DosMemory::SizedResult<void> DosMemory::resize(const Client& client, Selector selector,
                                               uint16_t paragraphs) {
  // HX's loader shrinks its own process this way, and then runs code just beyond the PSP.
  const bool is_process = (selector.value | 3) == (client.psp_selector.value | 3);
  if (ldt_.origin(selector) != Origin::dos_block && !is_process)
    return Failure{Error::bad_selector};
  dos::Arena& arena = dos_.arena();
  const uint16_t segment = segment_of(selector);
  const uint16_t old_paragraphs = arena.mcb(segment).get(&dos::Mcb::paragraphs);
  const auto fail = [&](Failure failure) {
    // DOS leaves a block that cannot grow enough as large as it can be.
    static_cast<void>(arena.resize(segment, old_paragraphs));
    return failure;
  };
  if (const auto resized = arena.resize(segment, paragraphs); !resized) {
    return fail(from_dos(resized.error()));
  }
  const uint32_t size = paragraphs * dos::paragraph_size;
  const uint32_t old_tiles = tile_count(selector);
  const uint32_t tiles = is_process ? 1 : Descriptors::tiles_for(client, size);
  if (!descriptors_.retile(ldt_.owner(selector), selector, old_tiles, tiles, Origin::dos_tile)) {
    return fail({Error::no_descriptor, low_word(old_tiles * 0x1000)});
  }
  descriptors_.tile(selector, tiles, RealPtr::at(segment).linear(), size);
  return {};
}

Result<void> DosMemory::free(Selector selector) {
  if (ldt_.origin(selector) != Origin::dos_block) return Error::bad_selector;
  if (const auto freed = dos_.arena().free(segment_of(selector)); !freed) {
    return from_dos(freed.error()).error;
  }
  return descriptors_.retile({}, selector, tile_count(selector), 0, Origin::none);
}

bool DosMemory::owns(const Client& client, Linear start, uint64_t size) {
  const dos::Arena& arena = dos_.arena();
  for (uint32_t block = arena.first_block(); block * dos::paragraph_size <= start.value;) {
    if (block > 0xFFFF) break;
    const dos::Mcb mcb = arena.mcb(low_word(block)).load();
    const uint32_t end = block + mcb.paragraphs;
    if (start.value + size <= uint64_t{end} * dos::paragraph_size) {
      return mcb.owner == client.psp || mcb.owner == dos_.current_psp();
    }
    if (mcb.kind != dos::Mcb::middle) break;
    block = end + 1;
  }
  return false;
}

}  // namespace dosx::dpmi
