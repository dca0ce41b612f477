// INT 21h functions 48h to 4Ah, which in protected mode deal in selectors and extended memory.

#include "dosx/dpmi/translate/dos_rules.h"

namespace dosx::dpmi::translate {
namespace {

using namespace cpu::names;

// A client that asks for this many paragraphs wants to hear how many there are.
uint32_t size_query(const Client& client) { return client.offset(~0U); }

// In bytes, or empty for a request that cannot be met.
std::optional<uint32_t> requested_size(Translation& t) {
  const uint32_t paragraphs = t.offset(bx);
  if (paragraphs == size_query(t.client) || paragraphs > UINT32_MAX / dos::paragraph_size) {
    return std::nullopt;
  }
  return std::max(paragraphs, 1U) * dos::paragraph_size;
}

void refuse(Translation& t) {
  const uint32_t pages = t.host.memory.report(t.client.id).largest_block;
  t.set_offset(bx, std::min(pages * (page_size / dos::paragraph_size), size_query(t.client) - 1));
  answer(t, dos::Error::not_enough_memory);
}

std::optional<LinearMemory::Block> block_in_es(Translation& t) {
  const Selector selector{t.get(es)};
  const auto known = t.client.dos_segments.find(selector.index());
  if (!selector.is_local() || known == t.client.dos_segments.end()) return std::nullopt;
  const auto block = t.host.memory.find(known->second);
  return block ? std::optional(*block) : std::nullopt;
}

// A selector for conventional memory, such as the PSP's, names a block of DOS's own.
void pass_conventional_block(Translation& t) {
  const std::optional<uint16_t> segment = t.segment_of({t.get(es)});
  if (!segment) return answer(t, dos::Error::invalid_block);
  t.real[es] = *segment;
}

void resize_conventional_block(Translation& t) {
  const auto resized = t.host.dos_memory.resize(t.client, {t.get(es)}, t.get(bx));
  if (resized) return answer(t);
  if (resized.error().error == Error::bad_selector) return pass_conventional_block(t);
  t.set(bx, resized.error().largest);
  answer(t, dos::Error::not_enough_memory);
}

}  // namespace

void allocate_segment(Translation& t) {
  t.name(0x21, 0x48, "allocate segment");
  Host& host = t.host;
  const std::optional<uint32_t> size = requested_size(t);
  if (!size) return refuse(t);
  const auto block = host.memory.allocate(t.client.id, LinearMemory::Kind::plain, *size);
  if (!block) return refuse(t);
  const uint32_t tiles = Descriptors::tiles_for(t.client, *size);
  const auto selector = host.ldt.allocate(t.client.id, tiles, Origin::client);
  if (!selector) {
    static_cast<void>(host.memory.free(block->handle));
    return refuse(t);
  }
  host.descriptors.tile(*selector, tiles, block->address, *size, t.client.is_32_bit());
  t.client.dos_segments[selector->index()] = block->handle;
  t.set_offset(ax, selector->value);
  answer(t);
}

void free_segment(Translation& t) {
  t.name(0x21, 0x49, "free segment");
  const Selector selector{t.get(es)};
  if (t.host.ldt.origin(selector) == Origin::dos_block) {
    return answer(t,
                  t.host.dos_memory.free(selector) ? dos::Error::none : dos::Error::invalid_block);
  }
  const auto block = block_in_es(t);
  if (!block) return pass_conventional_block(t);
  static_cast<void>(t.host.memory.free(block->handle));
  static_cast<void>(t.host.descriptors.retile(
      t.client.id, selector, Descriptors::tiles_for(t.client, block->size), 0, Origin::none));
  t.client.dos_segments.erase(selector.index());
  answer(t);
}

void resize_segment(Translation& t) {
  t.name(0x21, 0x4A, "resize segment");
  Host& host = t.host;
  const Selector selector{t.get(es)};
  const auto before = block_in_es(t);
  if (!before) return resize_conventional_block(t);
  const std::optional<uint32_t> size = requested_size(t);
  if (!size) return refuse(t);
  const uint32_t old_tiles = Descriptors::tiles_for(t.client, before->size);
  const uint32_t tiles = Descriptors::tiles_for(t.client, *size);
  if (!host.descriptors.retile(t.client.id, selector, old_tiles, tiles, Origin::client)) {
    return refuse(t);
  }
  const auto after = host.memory.resize(before->handle, *size);
  if (!after) {
    static_cast<void>(
        host.descriptors.retile(t.client.id, selector, tiles, old_tiles, Origin::none));
    return refuse(t);
  }
  host.descriptors.tile(selector, tiles, after->address, *size, t.client.is_32_bit());
  answer(t);
}

}  // namespace dosx::dpmi::translate
