#include "krnl16/atoms.h"

#include <fmt/core.h>

#include "krnl16/ansi.h"

namespace dosx::krnl16 {
namespace {

constexpr uint16_t first_string_atom = 0xC000;
constexpr uint16_t default_buckets = 37;
constexpr uint32_t table_link = offsetof(InstanceData, atoms);

#pragma pack(push, 1)
// Its name and a NUL follow.
struct AtomEntry {
  uint16_t next;
  uint16_t uses;
  uint8_t length;
};
#pragma pack(pop)

uint16_t atom_of(uint16_t entry) { return entry == 0 ? 0 : first_string_atom | entry >> 2; }

// The atom of a number or of "#number", which is 0 if that is out of range.
std::optional<uint16_t> integer_atom(const abi::Text& name) {
  const std::optional<uint16_t> number = number_in(name);
  if (!number) return std::nullopt;
  return *number < first_string_atom ? *number : 0;
}

}  // namespace

uint16_t Atoms::handle(uint16_t atom) { return atom < first_string_atom ? 0 : low_word(atom * 4U); }

uint16_t Atoms::create(uint16_t buckets) {
  if (const uint16_t table = heap_.word(table_link); table != 0) return table;
  if (buckets == 0) buckets = default_buckets;
  if (buckets >= INT16_MAX) return 0;
  const uint16_t table = heap_.allocate(memory_flag::zero, low_word(2U * buckets + 2));
  if (table != 0) heap_.set_word(table, buckets);
  heap_.set_word(table_link, table);
  return table;
}

std::string Atoms::name_at(uint16_t entry) const {
  return (heap_.at(entry) + sizeof(AtomEntry)).read(heap_.at(entry).load<AtomEntry>().length);
}

uint16_t Atoms::link_to(std::string_view name) {
  const std::string wanted = ansi_upper(name);
  const uint16_t table = heap_.word(table_link);
  uint32_t hash = 0;
  for (const char letter : wanted) hash = hash * 31 + static_cast<uint8_t>(letter);
  uint16_t link = low_word(table + 2U + 2 * (hash % std::max<uint32_t>(heap_.word(table), 1)));
  for (uint32_t steps = 0; steps < abi::segment_span / sizeof(AtomEntry); ++steps) {
    const uint16_t entry = heap_.word(link);
    if (entry == 0 || ansi_upper(name_at(entry)) == wanted) return link;
    link = entry;
  }
  throw cpu::Fault{cpu::Exception::general_protection, 0, "the atom table is damaged"};
}

uint16_t Atoms::find(const abi::Text& name) {
  if (const std::optional<uint16_t> atom = integer_atom(name)) return *atom;
  return heap_.word(table_link) == 0 ? 0 : atom_of(heap_.word(link_to(name.text())));
}

uint16_t Atoms::add(const abi::Text& name) {
  if (const std::optional<uint16_t> atom = integer_atom(name)) return *atom;
  const std::string text = name.text();
  if (text.empty() || text.size() > UINT8_MAX || create(0) == 0) return 0;
  const uint16_t link = link_to(text);
  uint16_t entry = heap_.word(link);
  if (entry == 0) {
    entry = heap_.allocate(0, static_cast<uint16_t>(sizeof(AtomEntry) + text.size() + 1));
    if (entry == 0) return 0;
    heap_.at(entry).store(AtomEntry{.length = static_cast<uint8_t>(text.size())});
    (heap_.at(entry) + sizeof(AtomEntry)).put_text(text);
    heap_.set_word(link, entry);
  }
  const uint32_t uses = entry + offsetof(AtomEntry, uses);
  heap_.set_word(uses, std::min<uint32_t>(heap_.word(uses) + 1U, UINT16_MAX));
  return atom_of(entry);
}

bool Atoms::is_entry(uint16_t atom) {
  const uint16_t entry = handle(atom);
  const uint16_t size = heap_.word(table_link) == 0 ? 0 : heap_.size(entry);
  return size != 0 && heap_.at(entry).load<AtomEntry>().length < size &&
         heap_.word(link_to(name_at(entry))) == entry;
}

bool Atoms::remove(uint16_t atom) {
  if (atom < first_string_atom) return true;
  if (!is_entry(atom)) return false;
  const uint16_t entry = handle(atom);
  auto held = heap_.at(entry).load<AtomEntry>();
  --held.uses;
  heap_.at(entry).store(held);
  if (held.uses != 0) return true;
  heap_.set_word(link_to(name_at(entry)), held.next);
  return heap_.free(entry);
}

std::string Atoms::name(uint16_t atom) {
  if (atom < first_string_atom) return atom == 0 ? "" : fmt::format("#{}", atom);
  return is_entry(atom) ? name_at(handle(atom)) : "";
}

}  // namespace dosx::krnl16
