// The page table: mappings, their state, and the gates that follow from it.

#include "dosx/memory/address_space.h"

#include <algorithm>
#include <array>
#include <bit>

namespace dosx::memory {
namespace {

uint64_t mix(uint64_t hash, uint64_t word) {
  constexpr uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  return std::rotl((hash ^ word) * golden_ratio, 29);
}

// Four independent lanes, since one alone would wait for each of its multiplications.
uint64_t hash_page(const uint8_t* page) {
  std::array<uint64_t, 4> lanes{};
  for (size_t offset = 0; offset < page_size; offset += sizeof(lanes)) {
    std::array<uint64_t, 4> words{};
    std::memcpy(words.data(), page + offset, sizeof(words));
    lanes = {mix(lanes[0], words[0]), mix(lanes[1], words[1]), mix(lanes[2], words[2]),
             mix(lanes[3], words[3])};
  }
  return mix(mix(mix(mix(0, lanes[0]), lanes[1]), lanes[2]), lanes[3]);
}

}  // namespace

AddressSpace::AddressSpace()
    : home_(size_t{page_count} * page_size),
      tables_(page_count * (1 + sizeof(Page))),
      gates_(tables_.data()),
      pages_(reinterpret_cast<Page*>(tables_.data() + page_count)) {
  tables_.prepare(0, page_count * (1 + sizeof(Page)));
}

void AddressSpace::map(PageRange range, const Page& page) {
  unmap(range);
  if (page.kind == PageKind::external) external_pages_ += range.count;
  for (uint32_t i = 0; i < range.count; ++i) {
    Page& entry = pages_[range.first + i];
    entry = page;
    entry.writable = true;
    if (page.kind == PageKind::alias) entry.target += i;
    if (page.kind == PageKind::external) entry.bytes += size_t{i} * page_size;
  }
}

void AddressSpace::map_ram(PageRange range, uint8_t fill_byte) {
  map(range, {.kind = PageKind::ram, .fill_byte = fill_byte});
}

void AddressSpace::map_rom(PageRange range) { map(range, {.kind = PageKind::rom}); }

void AddressSpace::map_alias(PageRange range, uint32_t target_page) {
  Page page{.kind = PageKind::alias};
  page.target = target_page;
  map(range, page);
}

void AddressSpace::map_external(PageRange range, uint8_t* bytes) {
  Page page{.kind = PageKind::external};
  page.bytes = bytes;
  map(range, page);
}

void AddressSpace::map_device(PageRange range, Device& device) {
  Page page{.kind = PageKind::device};
  page.device = &device;
  map(range, page);
}

void AddressSpace::unmap(PageRange range) {
  size_t touched_run = 0;
  const auto discard_run = [&](uint32_t end) {
    if (touched_run != 0) home_.discard((end - touched_run) * page_size, touched_run * page_size);
    touched_run = 0;
  };
  for (uint32_t page = range.first; page < range.end(); ++page) {
    if (pages_[page].touched) {
      ++touched_run;
    } else {
      discard_run(page);
    }
    if (pages_[page].kind == PageKind::absent) continue;
    if (pages_[page].kind == PageKind::external) --external_pages_;
    drop_watch(page);
    pages_[page] = {};
    update_gate(page);
  }
  discard_run(range.end());
}

void AddressSpace::move(PageRange range, uint32_t to_page) {
  unmap({to_page, range.count});
  for (uint32_t i = 0; i < range.count; ++i) {
    drop_watch(range.first + i);
    const Page& entry = pages_[range.first + i];
    if (entry.touched) {
      const uint32_t target = Linear::of_page(to_page + i).value;
      home_.prepare(target, page_size);
      used_groups_.set((to_page + i) / pages_per_group);
      std::memcpy(home() + target, home() + Linear::of_page(range.first + i).value, page_size);
    }
    if (entry.kind == PageKind::external) ++external_pages_;
    pages_[to_page + i] = entry;
    update_gate(to_page + i);
  }
  unmap(range);
}

PageState AddressSpace::state(uint32_t page) const {
  const Page& entry = pages_[page];
  return {entry.kind, entry.writable, entry.accessed, entry.dirty};
}

void AddressSpace::set_writable(uint32_t page, bool writable) {
  pages_[page].writable = writable;
  update_gate(page);
}

void AddressSpace::set_usage(uint32_t page, bool accessed, bool dirty) {
  // Cached code would run without marking its page as accessed.
  if (!accessed) drop_watch(page);
  pages_[page].accessed = accessed;
  pages_[page].dirty = dirty;
  update_gate(page);
}

std::optional<Digest> AddressSpace::digest() const {
  if (external_pages_ != 0) return std::nullopt;
  Digest digest;
  for (uint32_t group = 0; group < used_groups_.size(); ++group) {
    for (uint32_t i = 0; used_groups_[group] && i < pages_per_group; ++i) {
      const uint32_t page = group * pages_per_group + i;
      if (pages_[page].kind != PageKind::ram || !pages_[page].touched) continue;
      digest.hash = mix(digest.hash, hash_page(home() + Linear::of_page(page).value));
      digest.bytes += page_size;
    }
  }
  return digest;
}

bool AddressSpace::watch(Linear address, uint32_t size) {
  Page& entry = pages_[address.page()];
  if (entry.kind != PageKind::ram && entry.kind != PageKind::rom) return false;
  if (entry.watch == 0) {
    if (free_watches_.empty()) {
      watches_.emplace_back();
      free_watches_.push_back(static_cast<uint32_t>(watches_.size()));
    }
    entry.watch = free_watches_.back();
    free_watches_.pop_back();
    update_gate(address.page());
  }
  watches_[entry.watch - 1].assign(address.page_offset(), size, true);
  if (observer_ != nullptr) observer_->access_changed(address.page());
  return true;
}

void AddressSpace::drop_watch(uint32_t page, uint32_t offset, uint32_t size) {
  Page& entry = pages_[page];
  if (entry.watch == 0) return;
  ByteSet& watched = watches_[entry.watch - 1];
  watched.assign(offset, size, false);
  if (watched.gap(0, page_size) == page_size) {
    free_watches_.push_back(entry.watch);
    entry.watch = 0;
    update_gate(page);
  }
  if (data_observer_) data_observer_(Linear::of_page(page) + offset, size);
  if (observer_ == nullptr) return;
  observer_->code_changed(Linear::of_page(page) + offset, size);
  observer_->access_changed(page);
}

uint32_t AddressSpace::direct_run(Linear address, uint32_t limit, bool write) const {
  const uint8_t gate = gates_[address.page()];
  if ((gate & (write ? gate_write_unwatched : gate_read)) == 0) return 0;
  limit = std::min(limit, page_size - address.page_offset());
  if (!write || (gate & gate_write) != 0) return limit;
  return watches_[pages_[address.page()].watch - 1].gap(address.page_offset(), limit);
}

void AddressSpace::update_gate(uint32_t page) {
  const Page& entry = pages_[page];
  const bool readable = entry.touched && entry.accessed;
  const bool writable = readable && entry.kind == PageKind::ram && entry.writable && entry.dirty;
  const uint8_t gate = (readable ? gate_read : 0) | (writable ? gate_write_unwatched : 0) |
                       (writable && entry.watch == 0 ? gate_write : 0);
  if (gates_[page] == gate) return;
  gates_[page] = gate;
  if (observer_ != nullptr) observer_->access_changed(page);
}

}  // namespace dosx::memory
