#include "dosx/dpmi/int31.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

using Block = LinearMemory::Block;

// Of function 0500h. All but the first are in pages.
struct FreeMemory {
  uint32_t largest_block, largest_unlocked, largest_locked, linear_total, unlocked, free_physical,
      total_physical, linear_free, swap;
  std::array<uint32_t, 3> reserved{~0U, ~0U, ~0U};
};
static_assert(sizeof(FreeMemory) == 0x30);

// Of function 050Bh, in bytes.
struct MemoryUse {
  uint32_t physical, host_allocated, host_available, machine_allocated, machine_available,
      client_allocated, client_available, locked, lockable, highest_address, largest_block, unit,
      alignment;
  std::array<uint32_t, 19> reserved{};
};
static_assert(sizeof(MemoryUse) == 0x80);

Result<void> get_free_memory(Call& call) {
  LinearMemory& memory = call.host.memory;
  const LinearMemory::Report pages = memory.report(call.client.id);
  const uint32_t locked = memory.locks().limit() - memory.locks().available();
  call.output<FreeMemory>(es, di).store({
      .largest_block = pages.largest_block * page_size,
      .largest_unlocked = pages.largest_block,
      .largest_locked = std::min(pages.largest_block, memory.locks().available()),
      .linear_total = pages.linear_total,
      .unlocked = pages.host_total - std::min(locked, pages.host_total),
      .free_physical = pages.client_free,
      .total_physical = pages.host_total,
      .linear_free = pages.linear_free,
      .swap = 0,
  });
  return {};
}

Result<void> get_memory_use(Call& call) {
  LinearMemory& memory = call.host.memory;
  const ClientId id = call.client.id;
  const LinearMemory::Report pages = memory.report(id);
  const uint32_t allocated = memory.budget().committed() * page_size;
  const uint32_t own = memory.budget().committed(id);
  const uint32_t locked = memory.locks().locked(id);
  call.output<MemoryUse>(es, di).store({
      .physical = allocated,
      .host_allocated = allocated,
      .host_available = pages.host_free * page_size,
      .machine_allocated = allocated,
      .machine_available = pages.host_free * page_size,
      .client_allocated = own * page_size,
      .client_available = pages.client_free * page_size,
      .locked = locked * page_size,
      .lockable =
          std::min(locked + memory.locks().available(), own + pages.client_free) * page_size,
      .highest_address = memory::layout::xms.value - 1,
      .largest_block = pages.largest_block * page_size,
      .unit = page_size,
      .alignment = page_size,
  });
  return {};
}

// As DPMI 0.9 returns a block.
Result<void> give_in_words(Call& call, const Result<Block>& block) {
  if (!block) return block.error();
  call.set(bx, cx, block->address.value);
  call.set(si, di, static_cast<uint32_t>(block->handle));
  return {};
}

// As DPMI 1.0 does.
Result<void> give_in_dwords(Call& call, const Result<Block>& block) {
  if (!block) return block.error();
  call.set(ebx, block->address.value);
  call.set(esi, static_cast<uint32_t>(block->handle));
  return {};
}

// An array of words at ES:`offset`, all of which can be reached.
Linear word_array(Call& call, uint32_t offset, uint32_t count, cpu::Access access) {
  if (count == 0) return {};
  const Linear start = call.machine.cpu.translate(es, offset, count * 2, access);
  if (access == cpu::Access::write) call.machine.memory.check_write(start, count * 2);
  return start;
}

Result<void> allocate_paged(Call& call) {
  const Linear place{call.get(ebx)};
  const uint32_t flags = call.get(edx);
  if (flags > 1) return Error::bad_value;
  return give_in_dwords(
      call, call.host.memory.allocate(call.client.id, LinearMemory::Kind::paged, call.get(ecx),
                                      flags != 0,
                                      place.value != 0 ? std::optional(place) : std::nullopt));
}

Result<void> resize_paged(Call& call) {
  const uint32_t flags = call.get(edx);
  const uint32_t count = (flags & 2) != 0 ? call.get(edi) : 0;
  const auto before = call.host.memory.find(MemoryHandle{call.get(esi)});
  if (!before) return before.error();
  if (flags > 3 || count > 0x2000) return Error::bad_value;
  // The list itself may lie in the block.
  const Linear list = word_array(call, call.get(ebx), count, cpu::Access::read);
  std::set<uint16_t> indices;
  for (uint32_t i = 0; i < count; ++i) {
    const auto selector = call.machine.memory.read<Selector>(list + i * 2);
    if (selector.is_local()) indices.insert(selector.index());
  }
  const auto after = call.host.memory.resize(before->handle, call.get(ecx), (flags & 1) != 0);
  if (!after) return after.error();
  for (const uint16_t index : indices) {
    call.host.descriptors.follow_block(call.client, Ldt::selector_at(index), before->address,
                                       before->size, after->address);
  }
  return give_in_dwords(call, after);
}

Result<LinearMemory::Span> named_pages(Call& call, bool to_change) {
  return call.host.memory.span(MemoryHandle{call.get(esi)}, call.get(ebx), call.get(ecx),
                               to_change);
}

Result<void> get_page_attributes(Call& call) {
  const auto span = named_pages(call, false);
  if (!span) return span.error();
  const Linear words = word_array(call, call.get(edx), span->pages.count, cpu::Access::write);
  for (uint32_t i = 0; i < span->pages.count; ++i) {
    call.machine.memory.write(words + i * 2, call.host.memory.attributes(span->pages.first + i));
  }
  return {};
}

Result<void> set_page_attributes(Call& call) {
  const auto span = named_pages(call, true);
  if (!span) {
    call.set(ecx, 0);
    return span.error();
  }
  const Linear array = word_array(call, call.get(edx), span->pages.count, cpu::Access::read);
  std::vector<uint16_t> words(span->pages.count);
  for (uint32_t i = 0; i < words.size(); ++i)
    words[i] = call.machine.memory.read<uint16_t>(array + i * 2);
  for (uint32_t i = 0; i < words.size(); ++i) {
    const auto result =
        call.host.memory.set_attributes(span->owner, span->pages.first + i, words[i]);
    if (!result) {
      call.set(ecx, i);
      return result;
    }
  }
  return {};
}

// The pages that functions 0508h and 0509h replace.
Result<LinearMemory::Span> pages_to_map(Call& call) {
  auto span = named_pages(call, true);
  if (span && (call.get(ebx) | call.get(edx)) % page_size != 0) return Error::bad_linear_address;
  return span;
}

constexpr auto memory_table = std::to_array<Function>({
    {0x0500, "get free memory", get_free_memory},
    {0x0501, "allocate memory",
     [](Call& call) {
       return give_in_words(call, call.host.memory.allocate(
                                      call.client.id, LinearMemory::Kind::plain, call.get(bx, cx)));
     }},
    {0x0502, "free memory",
     [](Call& call) { return call.host.memory.free(MemoryHandle{call.get(si, di)}); }},
    {0x0503, "resize memory",
     [](Call& call) {
       return give_in_words(
           call, call.host.memory.resize(MemoryHandle{call.get(si, di)}, call.get(bx, cx)));
     }},
    {0x0504, "allocate linear memory", allocate_paged},
    {0x0505, "resize linear memory", resize_paged},
    {0x0506, "get page attributes", get_page_attributes},
    {0x0507, "set page attributes", set_page_attributes},
    {0x0508, "map device",
     [](Call& call) -> Result<void> {
       const auto span = pages_to_map(call);
       if (!span) return span.error();
       return call.host.memory.map_device(*span, {call.get(edx)});
     }},
    {0x0509, "map conventional memory",
     [](Call& call) -> Result<void> {
       const auto span = pages_to_map(call);
       if (!span) return span.error();
       const Linear source{call.get(edx)};
       if (!call.host.dos_memory.owns(call.client, source,
                                      uint64_t{span->pages.count} * page_size)) {
         return Error::endangers_system;
       }
       call.host.memory.map_alias(*span, source);
       return {};
     }},
    {0x050A, "get block size and base",
     [](Call& call) -> Result<void> {
       const auto block = call.host.memory.find(MemoryHandle{call.get(si, di)});
       if (!block) return block.error();
       call.set(si, di, block->size);
       call.set(bx, cx, block->address.value);
       return {};
     }},
    {0x050B, "get memory information", get_memory_use},
    {0x0800, "map physical address",
     [](Call& call) -> Result<void> {
       const auto address =
           call.host.memory.map_physical(call.client.id, call.linear(bx, cx), call.get(si, di));
       if (!address) return address.error();
       call.set(bx, cx, address->value);
       return {};
     }},
    {0x0801, "free physical mapping",
     [](Call& call) {
       return call.host.memory.unmap_physical(call.client.id, call.linear(bx, cx));
     }},
});

}  // namespace

std::span<const Function> memory_functions() { return memory_table; }

}  // namespace dosx::dpmi
