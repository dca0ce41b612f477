#pragma once

#include <optional>
#include <vector>

#include "dosx/dpmi/client.h"
#include "dosx/dpmi/error.h"
#include "dosx/dpmi/host_layout.h"
#include "dosx/memory/holes.h"

namespace dosx::dpmi {

// What handed a selector out, which decides what a client may do with it.
enum class Origin : uint8_t {
  none,
  client,     // The client's to change and free.
  host,       // It may only be read and used.
  dos_block,  // The first selector of a DOS memory block.
  dos_tile,   // A later one.
};

cpu::Descriptor data_descriptor(Linear base, uint32_t limit, bool big = false);
cpu::Descriptor code_descriptor(Linear base, uint32_t limit);

// The one LDT. The descriptors live in guest memory alone, where Windows edits them directly; the
// host keeps only who was given each slot.
class Ldt {
 public:
  // Slots below this are handed out only by number.
  static constexpr uint16_t specific_slots = 16;

  Ldt(memory::AddressSpace& memory, cpu::Cpu& cpu, uint32_t capacity);

  static constexpr Selector selector_at(uint32_t index) {
    return {low_word(index << 3 | 4 | client_ring)};
  }

  // Of the selectors and descriptors that are handed out from now on.
  uint8_t ring() const { return ring_; }
  void set_ring(uint8_t ring);
  cpu::Descriptor at_ring(cpu::Descriptor descriptor) const;

  // `count` consecutive descriptors of empty data segments.
  Result<Selector> allocate(ClientId owner, uint32_t count, Origin origin);
  Result<Selector> allocate(ClientId owner, const cpu::Descriptor& descriptor, Origin origin);
  // The same at a given place.
  Result<void> claim(ClientId owner, Selector first, uint32_t count, Origin origin);
  void free(Selector selector);

  bool contains(Selector selector) const {
    return selector.is_local() && selector.index() < capacity_;
  }
  // Also true for a slot that a guest filled by itself.
  bool is_in_use(Selector selector);
  Origin origin(Selector selector) const;
  void set_origin(Selector selector, Origin origin) { tags_.at(selector.index()).origin = origin; }
  ClientId owner(Selector selector) const { return tags_.at(selector.index()).owner; }
  std::vector<Selector> owned_by(ClientId owner) const;

  cpu::Descriptor get(Selector selector) { return memory_.read<cpu::Descriptor>(slot(selector)); }
  void set(Selector selector, const cpu::Descriptor& value) {
    memory_.write(slot(selector), value);
  }

  // A writable selector over the table, which lasts until close_alias().
  Result<Selector> open_alias(ClientId owner);
  // Makes the table serve as the GDT too until then, as the KRNL286 of Windows 3.0 assumes.
  void double_as_gdt();
  // If `owner` opened the alias, also clears the slots that were filled through it.
  void close_alias(ClientId owner);

 private:
  struct Tag {
    Origin origin = Origin::none;
    ClientId owner{};
  };

  static Linear slot(Selector selector) { return ldt_address + selector.index() * 8U; }
  cpu::DescriptorTable extent() const { return {ldt_address, capacity_ * 8 - 1}; }
  void set_global(Selector selector, const cpu::Descriptor& descriptor);
  bool is_free(uint32_t index);
  void widen_alias(uint32_t slots);

  memory::AddressSpace& memory_;
  cpu::Cpu& cpu_;
  uint32_t capacity_;
  uint8_t ring_ = client_ring;
  std::vector<Tag> tags_;  // As far as slots have been handed out.
  // Those above the specific slots that have not. The guest may have filled some by itself.
  memory::Holes untagged_;
  std::optional<Selector> alias_;
};

}  // namespace dosx::dpmi
