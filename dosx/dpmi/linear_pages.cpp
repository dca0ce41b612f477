// The pages of a block, one by one: their attributes, and what else can be mapped there.

#include "dosx/dpmi/linear_memory.h"

namespace dosx::dpmi {
namespace {

using memory::PageKind;

// The attribute word of functions 0506h and 0507h.
enum class PageType : uint8_t { uncommitted, committed, mapped, unchanged };
constexpr uint16_t type_mask = 0x07;
constexpr uint16_t writable_bit = 0x08;
constexpr uint16_t usage_valid_bit = 0x10;
constexpr uint16_t accessed_bit = 0x20;
constexpr uint16_t dirty_bit = 0x40;

// The machine has no paging, so a physical address is a linear one.
bool is_host_memory(uint32_t page) {
  namespace layout = memory::layout;
  const Linear address = Linear::of_page(page);
  return address < layout::video_memory ||
         (address >= layout::host_ram && address < layout::system_rom) ||
         (address >= layout::host_tables && address < layout::xms);
}

}  // namespace

Result<LinearMemory::Span> LinearMemory::span(MemoryHandle handle, uint32_t offset, uint32_t count,
                                              bool to_change) const {
  const auto block = find(handle);
  if (!block) return block.error();
  // DJGPP tries to uncommit the first page of a 0501h block, and old programs do read that page.
  if (to_change && count != 0 && block->kind != Kind::paged) return Error::bad_handle;
  const uint32_t first = offset / page_size;
  if (uint64_t{first} + count > block->pages().count) return Error::bad_linear_address;
  return Span{block->owner, {block->pages().first + first, count}};
}

uint16_t LinearMemory::attributes(uint32_t page) const {
  const memory::PageState state = memory_.state(page);
  if (state.kind == PageKind::absent) return static_cast<uint16_t>(PageType::uncommitted);
  const PageType type = state.kind == PageKind::ram ? PageType::committed : PageType::mapped;
  return low_word(static_cast<uint32_t>(type) | usage_valid_bit |
                  (state.writable ? writable_bit : 0U) | (state.accessed ? accessed_bit : 0U) |
                  (state.dirty ? dirty_bit : 0U));
}

Result<void> LinearMemory::set_attributes(ClientId owner, uint32_t page, uint16_t attributes) {
  const PageKind kind = memory_.state(page).kind;
  switch (static_cast<PageType>(attributes & type_mask)) {
    case PageType::uncommitted: uncommit_pages(owner, {page, 1}); return {};
    case PageType::committed:
      if (kind == PageKind::ram) break;
      if (budget_.available(owner) == 0) return Error::no_physical_memory;
      commit_pages(owner, {page, 1});
      break;
    case PageType::unchanged:
      if (kind == PageKind::absent) return Error::wrong_state;
      break;
    default: return Error::bad_value;
  }
  memory_.set_writable(page, (attributes & writable_bit) != 0);
  if ((attributes & usage_valid_bit) != 0) {
    memory_.set_usage(page, (attributes & accessed_bit) != 0, (attributes & dirty_bit) != 0);
  }
  return {};
}

void LinearMemory::map_alias(const Span& span, Linear target) {
  uncommit_pages(span.owner, span.pages);
  memory_.map_alias(span.pages, target.page());
}

Result<void> LinearMemory::map_device(const Span& span, Linear physical) {
  const memory::PageRange source{physical.page(), span.pages.count};
  if (source.end() > memory::AddressSpace::page_count) return Error::bad_linear_address;
  for (uint32_t page = source.first; page < source.end(); ++page) {
    if (is_host_memory(page)) return Error::endangers_system;
  }
  map_alias(span, physical);
  for (uint32_t i = 0; i < source.count; ++i) {
    if (memory_.state(source.first + i).kind == PageKind::absent) {
      memory_.map_device({span.pages.first + i, 1}, open_bus_);
    }
  }
  return {};
}

Result<Linear> LinearMemory::map_physical(ClientId owner, Linear physical, uint32_t size) {
  if (physical < memory::layout::high_memory_area || size == 0 ||
      physical + (size - 1) < physical) {
    return Error::bad_value;
  }
  const auto block = allocate(owner, Kind::physical, physical.page_offset() + size, false);
  if (!block) return block.error();
  if (const auto mapped = map_device({owner, block->pages()}, physical); !mapped) {
    destroy(*block);
    return mapped.error();
  }
  return block->address + physical.page_offset();
}

Result<void> LinearMemory::unmap_physical(ClientId owner, Linear address) {
  for (const Block& block : owned_by(owner)) {
    if (block.kind == Kind::physical && block.address.page() == address.page()) {
      destroy(block);
      return {};
    }
  }
  return Error::bad_linear_address;
}

}  // namespace dosx::dpmi
