// Reads and writes that the gates do not let through.

#include <algorithm>
#include <array>

#include "dosx/memory/address_space.h"

namespace dosx::memory {
namespace {

// Calls `visit(address, done, count)` for each part of a range that lies within one page.
template <typename Visit>
void for_each_page_part(Linear address, size_t size, Visit visit) {
  for (size_t done = 0; done < size;) {
    const auto count =
        static_cast<uint32_t>(std::min<size_t>(size - done, page_size - address.page_offset()));
    visit(address, done, count);
    address = address + count;
    done += count;
  }
}

}  // namespace

// The page that holds the bytes of `address`, after any aliases.
uint32_t AddressSpace::resolve(Linear address, bool write) const {
  for (uint32_t page = address.page();; page = pages_[page].target) {
    const Page& entry = pages_[page];
    if (entry.kind == PageKind::absent) throw PageFault{address, write, false};
    if (write && !entry.writable) throw PageFault{address, write, true};
    if (entry.kind != PageKind::alias) return page;
  }
}

uint32_t AddressSpace::access(Linear address, bool write) {
  Page& entry = pages_[address.page()];
  // Drawing in a planar mode comes here for every few pixels.
  const bool is_marked = entry.accessed && (!write || (entry.dirty && entry.writable));
  if (is_marked && entry.kind == PageKind::device) return address.page();
  const uint32_t holder = resolve(address, write);
  touch(holder);
  entry.accessed = true;
  if (write) entry.dirty = true;
  update_gate(address.page());
  return holder;
}

void AddressSpace::touch(uint32_t page) {
  Page& entry = pages_[page];
  if (entry.touched || (entry.kind != PageKind::ram && entry.kind != PageKind::rom)) return;
  const uint32_t start = Linear::of_page(page).value;
  home_.prepare(start, page_size);
  if (entry.fill_byte != 0) std::memset(home() + start, entry.fill_byte, page_size);
  entry.touched = true;
  used_groups_.set(page / pages_per_group);
}

void AddressSpace::store(uint32_t page, uint32_t offset, std::span<const uint8_t> bytes) {
  uint8_t* target = home() + Linear::of_page(page).value + offset;
  const auto size = static_cast<uint32_t>(bytes.size());
  const uint32_t watch = pages_[page].watch;
  // Writing the same code again, as Windows does with its blit loops, changes nothing.
  if (watch != 0 && watches_[watch - 1].gap(offset, size) < size &&
      std::memcmp(target, bytes.data(), size) != 0) {
    drop_watch(page, offset, size);
  }
  std::memcpy(target, bytes.data(), bytes.size());
}

void AddressSpace::read_bytes(Linear address, std::span<uint8_t> bytes) {
  for_each_page_part(address, bytes.size(), [&](Linear part, size_t done, uint32_t count) {
    const uint32_t holder = access(part, false);
    const Page& entry = pages_[holder];
    const Linear source = Linear::of_page(holder) + part.page_offset();
    if (entry.kind == PageKind::device) {
      for (uint32_t i = 0; i < count; ++i) bytes[done + i] = entry.device->read(source + i);
    } else if (entry.kind == PageKind::external) {
      std::memcpy(&bytes[done], entry.bytes + part.page_offset(), count);
    } else {
      std::memcpy(&bytes[done], home() + source.value, count);
    }
  });
}

void AddressSpace::write_bytes(Linear address, std::span<const uint8_t> bytes) {
  if (address.page_offset() + bytes.size() > page_size) {
    check_write(address, static_cast<uint32_t>(bytes.size()));
  }
  for_each_page_part(address, bytes.size(), [&](Linear part, size_t done, uint32_t count) {
    const uint32_t holder = access(part, true);
    const Page& entry = pages_[holder];
    if (entry.kind == PageKind::device) {
      const Linear target = Linear::of_page(holder) + part.page_offset();
      for (uint32_t i = 0; i < count; ++i) entry.device->write(target + i, bytes[done + i]);
    } else if (entry.kind == PageKind::external) {
      std::memcpy(entry.bytes + part.page_offset(), &bytes[done], count);
    } else if (entry.kind == PageKind::ram) {
      store(holder, part.page_offset(), bytes.subspan(done, count));
    }
  });
}

void AddressSpace::check_write(Linear address, uint32_t size) {
  for_each_page_part(address, size, [&](Linear part, size_t, uint32_t) { resolve(part, true); });
}

void AddressSpace::burn(Linear address, std::span<const uint8_t> bytes) {
  for_each_page_part(address, bytes.size(), [&](Linear part, size_t done, uint32_t count) {
    store(access(part, false), part.page_offset(), bytes.subspan(done, count));
  });
}

std::span<const uint8_t> AddressSpace::code_at(Linear address) {
  const PageKind kind = pages_[address.page()].kind;
  if (kind != PageKind::ram && kind != PageKind::rom) return {};
  access(address, false);
  return {home() + address.value, page_size - address.page_offset()};
}

std::string AddressSpace::read_string(Linear address, uint32_t limit, char terminator) {
  std::string text;
  for (uint32_t i = 0; i < limit; ++i) {
    const auto character = read<char>(address + i);
    if (character == terminator) break;
    text += character;
  }
  return text;
}

void AddressSpace::write_string(Linear address, std::string_view text) {
  write_bytes(address, {reinterpret_cast<const uint8_t*>(text.data()), text.size()});
  write<char>(address + static_cast<uint32_t>(text.size()), '\0');
}

void AddressSpace::fill(Linear address, uint32_t size, uint8_t value) {
  check_write(address, size);
  std::array<uint8_t, page_size> pattern;
  std::fill_n(pattern.begin(), std::min(size, page_size), value);
  for_each_page_part(address, size, [&](Linear part, size_t, uint32_t count) {
    write_bytes(part, std::span(pattern).first(count));
  });
}

void AddressSpace::copy(Linear to, Linear from, uint32_t size) {
  check_write(to, size);
  std::array<uint8_t, page_size> buffer;
  const bool backwards = to - from < size;
  for (uint32_t done = 0; done < size;) {
    const uint32_t count = std::min(size - done, page_size);
    const uint32_t offset = backwards ? size - done - count : done;
    const auto part = std::span(buffer).first(count);
    read_bytes(from + offset, part);
    write_bytes(to + offset, part);
    done += count;
  }
}

}  // namespace dosx::memory
