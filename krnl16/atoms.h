#pragma once

#include "krnl16/local_heap.h"

namespace dosx::krnl16 {

// A view of the atom table in a segment's local heap. An atom below C000h is only a number.
class Atoms {
 public:
  explicit Atoms(const LocalHeap& heap) : heap_(heap) {}

  // Gives the table's address. A table that exists stays.
  uint16_t create(uint16_t buckets);
  uint16_t add(const abi::Text& name);
  uint16_t find(const abi::Text& name);
  bool remove(uint16_t atom);
  std::string name(uint16_t atom);
  // The local handle of its entry.
  static uint16_t handle(uint16_t atom);

 private:
  // The address of the word that leads to the entry of `name`, or that ends its chain.
  uint16_t link_to(std::string_view name);
  std::string name_at(uint16_t entry) const;
  bool is_entry(uint16_t atom);

  LocalHeap heap_;
};

}  // namespace dosx::krnl16
