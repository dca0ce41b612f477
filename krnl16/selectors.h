#pragma once

#include <bitset>

#include "dosx/dpmi/host.h"

namespace dosx::krnl16 {

// The kernel's use of the DPMI host's LDT. Its selectors are the client's, so INT 31h takes them.
class Selectors {
 public:
  Selectors(dpmi::Host& host, dpmi::Client& client) : host_(host), client_(client) {}

  // The first of `count` consecutive ones, or null.
  Selector allocate(uint32_t count = 1);
  // Takes those that follow a run, if they are free.
  bool extend(Selector first, uint32_t from, uint32_t to);
  void free(Selector first, uint32_t count = 1);
  bool is_changeable(Selector selector) const;

  std::optional<cpu::Descriptor> get(Selector selector) const;
  void set(Selector selector, const cpu::Descriptor& descriptor);
  // A new selector for the same memory, as code or as data. Null if there is none.
  Selector alias(Selector original, bool as_code);
  // A selector for a real-mode segment, which lasts.
  Selector for_segment(uint16_t segment);

  static Selector nth(Selector first, uint32_t n) {
    return dpmi::Ldt::selector_at(first.index() + n);
  }

 private:
  dpmi::Host& host_;
  dpmi::Client& client_;
  // Programs free a selector and count on getting it back, so the last one freed goes first.
  std::vector<uint16_t> freed_;
  std::bitset<0x2000> is_in_freed_;  // By index.
};

}  // namespace dosx::krnl16
