#pragma once

#include "dosx/dpmi/context.h"
#include "dosx/dpmi/ldt.h"

namespace dosx::dpmi {

// Whether a client may make such a descriptor.
bool has_client_rights(const cpu::Descriptor& descriptor, uint8_t ring);

// The LDT as clients may use it: functions 0000h to 000Fh, under the rules of appendix D.
class Descriptors {
 public:
  Descriptors(Ldt& ldt, ModeSwitch& modes, cpu::Cpu& cpu) : ldt_(ldt), modes_(modes), cpu_(cpu) {}

  Result<Selector> allocate(const Client& client, uint16_t count);
  Result<void> allocate_specific(const Client& client, Selector selector);
  Result<void> free(const Client& client, Selector selector);
  // The same segment always gives the same selector.
  Result<Selector> for_segment(Client& client, uint16_t segment);
  Result<Selector> data_alias(const Client& client, Selector selector);

  // A writable selector over the LDT. The client is then bound by no rule but the ring.
  Result<Selector> open_ldt(Client& client);

  Result<cpu::Descriptor> get(Selector selector);
  Result<void> set(const Client& client, Selector selector, const cpu::Descriptor& descriptor);
  Result<void> set_base(const Client& client, Selector selector, Linear base);
  Result<void> set_limit(const Client& client, Selector selector, uint32_t limit);
  Result<void> set_rights(const Client& client, Selector selector, uint8_t access,
                          uint8_t extended);

  // Moves a segment with the block that it lies in, if it does.
  void follow_block(const Client& client, Selector selector, Linear from, uint32_t size, Linear to);

  // Whether functions 0203h and 0205h accept it.
  bool can_be_handler(Selector selector);
  bool is_present(Selector selector) const;
  // The base, whatever the rights and limit. Throws the fault of a load if there is no segment.
  Linear base_of(Selector selector) const;

  // For the host's own selectors, beyond the rules. Segment registers follow the change.
  void write(Selector selector, const cpu::Descriptor& descriptor);
  void release(Selector selector);
  // Points consecutive selectors at successive 64 KiB of a block. The first spans all of it.
  void tile(Selector first, uint32_t count, Linear base, uint32_t size, bool big = false);
  // How many selectors a block has.
  static uint32_t tiles_for(const Client& client, uint32_t size);
  // Changes that number, at the end of the run.
  Result<void> retile(ClientId owner, Selector first, uint32_t from, uint32_t to, Origin origin);

 private:
  bool may_change(const Client& client, Selector selector);

  Ldt& ldt_;
  ModeSwitch& modes_;
  cpu::Cpu& cpu_;
};

}  // namespace dosx::dpmi
