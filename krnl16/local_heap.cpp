#include "krnl16/local_heap.h"

namespace dosx::krnl16 {

#pragma pack(push, 1)

// Where Windows 3.1 has these, for the tools that walk a heap.
struct LocalHeap::Info {
  static constexpr uint16_t own_signature = 0x484C;  // "LH"

  std::array<uint16_t, 3> unused_00;
  uint16_t first, unused_08, last;
  std::array<uint16_t, 2> unused_0c;
  uint32_t changes;  // Where Windows has a total that it needs only while compacting.
  uint16_t unused_14;
  uint16_t free_handles;
  uint16_t handle_delta;
  std::array<uint16_t, 5> unused_1a;
  uint16_t growth;
  uint16_t first_size;
  uint16_t signature;
};

struct LocalHeap::Entry {
  static constexpr uint8_t unused = 0xFF;  // As the flags; `address` then links the free ones.

  uint16_t address;
  uint8_t flags;
  uint8_t locks;
};

#pragma pack(pop)

namespace {

// An arena begins with the one before it, whose low bits hold its own state, and the one after it.
// A movable one goes on with its handle.
constexpr uint16_t fixed_header = 4;
constexpr uint16_t movable_header = 6;
constexpr uint16_t smallest_arena = 12;
constexpr uint16_t state_mask = 3;

constexpr uint32_t aligned(uint32_t size) { return (size + 3) & ~3U; }
constexpr bool is_movable(uint16_t handle) { return (handle & 3) == 2; }
constexpr uint16_t header_of(uint16_t handle) {
  return is_movable(handle) ? movable_header : fixed_header;
}
constexpr uint32_t arena_size(uint32_t size, uint16_t header) {
  return std::max<uint32_t>(aligned(size + header), smallest_arena);
}

}  // namespace

abi::FarPtr<LocalHeap::Info> LocalHeap::info() const {
  static_assert(sizeof(Info) == 0x2A);
  return abi::FarPtr<Info>(at(word(offsetof(InstanceData, heap))));
}

abi::FarPtr<uint32_t> LocalHeap::changes() const {
  return abi::FarPtr<uint32_t>(info() + offsetof(Info, changes));
}

// A program may switch heaps, load an old copy of one, or reach it through a second selector.
uint64_t LocalHeap::version() const {
  const abi::FarPtr<uint32_t> count = changes();
  return uint64_t{count.address().value()} << 32U | count.get();
}

abi::FarPtr<LocalHeap::Entry> LocalHeap::entry(uint16_t handle) const {
  return abi::FarPtr<Entry>(at(handle));
}

bool LocalHeap::exists() const {
  return info().address().offset != 0 && info().get().signature == Info::own_signature;
}

// Every walk ends, because the links only lead away from where they are.
LocalHeap::Arena LocalHeap::arena(uint16_t start) const {
  const auto [back, next] = at(start).load<std::array<uint16_t, 2>>();
  const Arena found{start, low_word(back & ~uint32_t{state_mask}), next,
                    static_cast<State>(back & state_mask)};
  if (found.previous > start || next < start || next % 4 != 0 ||
      (found.is_last() && found.state != State::fixed)) {
    throw cpu::Fault{cpu::Exception::general_protection, 0, "the local heap is damaged",
                     segment_.value};
  }
  return found;
}

// Also makes the next arena lead back to this one.
void LocalHeap::link(const Arena& arena) const {
  set_word(arena.start, arena.previous | static_cast<uint16_t>(arena.state));
  set_word(arena.start + 2U, arena.next);
  if (!arena.is_last()) set_word(arena.next, arena.start | (word(arena.next) & state_mask));
}

void LocalHeap::put(const Arena& arena) {
  link(arena);
  LocalHoles& known = global_.local_holes(segment_);
  const uint64_t old = version();
  changes().set(static_cast<uint32_t>(old + 1));
  if (std::exchange(known.version, std::nullopt) != old) return;
  known.holes.forget(arena.start, arena.next);
  if (arena.state == State::free) known.holes.add({arena.start, arena.size()});
  known.version = old + 1;
}

// The lowest or the highest that is large enough.
std::optional<LocalHeap::Arena> LocalHeap::find_hole(uint32_t size, bool upwards) {
  LocalHoles& known = global_.local_holes(segment_);
  const auto choose = [&]() -> std::optional<Arena> {
    const auto start = upwards ? known.holes.lowest(size) : known.holes.highest(size);
    if (!start) return {};
    return arena(low_word(*start));
  };
  if (known.version == version()) {
    const std::optional<Arena> own = choose();
    if (!own || (own->state == State::free && own->size() >= size)) return own;
  }
  known = {};
  for (Arena own = arena(info().get().first); !own.is_last(); own = arena(own.next)) {
    if (own.state == State::free) known.holes.add({own.start, own.size()});
  }
  known.version = version();
  return choose();
}

bool LocalHeap::create(uint16_t start, uint16_t end) {
  const std::optional<cpu::Descriptor> descriptor = machine_.cpu.descriptor(segment_);
  if (!descriptor) return false;
  const uint32_t size = std::min(descriptor->limit(), abi::segment_span - 1) + 1;
  if (end >= size) return false;
  const uint32_t low = start == 0 ? size - 1 - end : start;
  const uint32_t high = start == 0 ? size - 1 : end;
  const uint32_t first = aligned(std::max<uint32_t>(low, sizeof(InstanceData)));
  const uint32_t head = first + smallest_arena;
  const uint32_t space = head + arena_size(sizeof(Info), fixed_header);
  if (space + 2 * smallest_arena > high + 1) return false;
  const uint32_t last = (high + 1 - smallest_arena) & ~3U;
  const auto lay = [&](uint32_t previous, uint32_t own, uint32_t next, State state) {
    link({low_word(own), low_word(previous), low_word(next), state});
  };
  global_.local_holes(segment_) = {};
  lay(first, first, head, State::fixed);
  lay(first, head, space, State::fixed);
  lay(head, space, last, State::free);
  lay(space, last, last, State::fixed);
  set_word(offsetof(InstanceData, heap), head + fixed_header);
  info().set({.first = low_word(first),
              .last = low_word(last),
              .handle_delta = 0x20,
              .growth = 0x200,
              .first_size = low_word(last - first),
              .signature = Info::own_signature});
  return true;
}

bool LocalHeap::is_live_entry(uint16_t handle) const {
  if (!is_movable(handle) || !exists()) return false;
  const Info heap = info().get();
  if (handle <= heap.first || handle >= heap.last) return false;
  const Entry held = entry(handle).get();
  if (held.address == 0) return (held.flags & 0xF0) == high_byte(memory_flag::discarded);
  return held.flags != Entry::unused && held.address > heap.first && held.address < heap.last &&
         word(held.address - 2U) == handle;
}

std::optional<LocalHeap::Arena> LocalHeap::arena_of(uint16_t handle) const {
  if (is_movable(handle) ? !is_live_entry(handle) : handle % 4 != 0 || !exists()) return {};
  const Info heap = info().get();
  const uint16_t address = is_movable(handle) ? word(handle) : handle;
  if (address <= info().address().offset || address >= heap.last) return {};
  const uint16_t start = address - header_of(handle);
  const uint16_t back = word(start);
  const uint16_t next = word(start + 2U);
  const State state = is_movable(handle) ? State::movable : State::fixed;
  if (static_cast<State>(back & state_mask) != state || next <= start || next > heap.last ||
      (word(next) & ~state_mask) != start) {
    return {};
  }
  return arena(start);
}

void LocalHeap::absorb_next(Arena& own) {
  own.next = arena(own.next).next;
  put(own);
}

void LocalHeap::release(Arena own) {
  own.state = State::free;
  put(own);
  if (arena(own.next).state == State::free) absorb_next(own);
  if (Arena before = arena(own.previous); before.state == State::free) absorb_next(before);
}

// Frees what lies beyond `size`, if that is enough for an arena.
void LocalHeap::split(Arena& own, uint32_t size) {
  if (own.size() < size + smallest_arena) return put(own);
  const Arena rest{low_word(own.start + size), own.start, own.next, State::free};
  own.next = rest.start;
  put(own);
  release(rest);
}

// Fixed blocks gather at the bottom and movable ones at the top, out of each other's way.
uint16_t LocalHeap::carve(uint32_t size, State state) {
  const bool upwards = state == State::fixed;
  const std::optional<Arena> hole = find_hole(size, upwards);
  if (!hole) return 0;
  Arena own = *hole;
  if (!upwards && own.size() >= size + smallest_arena) {
    const Arena top{low_word(own.next - size), own.start, own.next, state};
    own.next = top.start;
    put(top);
    put(own);
    return top.start;
  }
  own.state = state;
  split(own, size);
  return own.start;
}

uint16_t LocalHeap::place(uint32_t size, State state, uint16_t flags) {
  const bool may_move = (flags & memory_flag::no_compact) == 0;
  const auto tidy_and_carve = [&] {
    if (may_move) slide_up();
    return carve(size, state);
  };
  uint16_t start = carve(size, state);
  if (start == 0) start = tidy_and_carve();
  if (start == 0 && grow(size)) start = tidy_and_carve();
  if (start == 0 && may_move && (flags & memory_flag::no_discard) == 0) {
    discard_unlocked();
    start = tidy_and_carve();
  }
  if (start != 0 && (flags & memory_flag::zero) != 0) {
    at(start + fixed_header).write(std::string(arena(start).size() - fixed_header, '\0'));
  }
  return start;
}

void LocalHeap::slide_up() {
  for (Arena own = arena(info().get().last); own.previous != own.start;) {
    const Arena below = arena(own.previous);
    if (own.state != State::free || below.state != State::movable || below.next != own.start ||
        entry(word(below.start + 4U)).get().locks != 0) {
      own = below;
      continue;
    }
    const Arena moved{low_word(own.next - below.size()), below.start, own.next, State::movable};
    at(moved.start).write(at(below.start).read(below.size()));
    put(moved);
    set_word(word(moved.start + 4U), moved.start + movable_header);
    release({below.start, below.previous, moved.start, State::free});
    own = arena(std::min(arena(moved.start).previous, below.start));
  }
}

void LocalHeap::discard(uint16_t handle) {
  if (const std::optional<Arena> own = arena_of(handle)) release(*own);
  entry(handle).set({0, low_byte(entry(handle).get().flags | high_byte(memory_flag::discarded))});
}

void LocalHeap::discard_unlocked() {
  std::vector<uint16_t> handles;
  for (Arena own = arena(info().get().first); !own.is_last(); own = arena(own.next)) {
    if (own.state == State::movable) handles.push_back(word(own.start + 4U));
  }
  for (const uint16_t handle : handles) {
    const Entry held = entry(handle).get();
    if (held.flags != 0 && held.locks == 0) discard(handle);
  }
}

// Only a heap at the end of its segment can grow.
bool LocalHeap::grow(uint32_t size) {
  constexpr uint32_t slack = 0x40;
  Block* block = global_.find(segment_);
  const Info heap = info().get();
  if (block == nullptr || block->size > heap.last + smallest_arena + slack) return false;
  const uint32_t wanted = std::min(granules(block->size + size + heap.growth), abi::segment_span);
  if (wanted < heap.last + 2U * smallest_arena || !global_.resize(*block, wanted)) return false;
  const Arena old = arena(heap.last);
  const uint16_t last = low_word(wanted - smallest_arena);
  put({last, old.start, last, State::fixed});
  release({old.start, old.previous, last, State::free});
  move_end(last);
  return true;
}

void LocalHeap::move_end(uint16_t last) {
  set_word(info().address().offset + offsetof(Info, last), last);
}

uint16_t LocalHeap::shrink(uint16_t size) {
  Block* block = global_.find(segment_);
  if (!exists() || block == nullptr) return 0;
  const Info heap = info().get();
  const Arena tail = arena(arena(heap.last).previous);
  const uint32_t end = granules(std::max<uint32_t>(tail.start + smallest_arena,
                                                   heap.first + std::max(size, heap.first_size)) +
                                smallest_arena);
  if (tail.state == State::free && end < block->size &&
      uint32_t{heap.last} + smallest_arena == block->size) {
    const uint16_t last = low_word(end - smallest_arena);
    put({last, tail.start, last, State::fixed});
    put({tail.start, tail.previous, last, State::free});
    move_end(last);
    global_.resize(*block, end);
  }
  return span();
}

uint16_t LocalHeap::new_handle(uint16_t flags) {
  const uint32_t list = info().address().offset + offsetof(Info, free_handles);
  if (word(list) == 0) {
    const uint32_t count = std::max<uint32_t>(info().get().handle_delta, 1);
    const uint16_t table =
        place(arena_size(count * uint32_t{sizeof(Entry)} + 4, fixed_header), State::fixed, flags);
    if (table == 0) return 0;
    set_word(table + fixed_header, count);
    for (uint32_t i = count; i-- > 0;) {
      const uint16_t handle = low_word(table + movable_header + i * 4);
      entry(handle).set({word(list), Entry::unused, Entry::unused});
      set_word(list, handle);
    }
  }
  const uint16_t handle = word(list);
  set_word(list, word(handle));
  entry(handle).set(
      {0, high_byte((flags & memory_flag::local_discardable) | memory_flag::discarded)});
  return handle;
}

bool LocalHeap::fill_handle(uint16_t handle, uint16_t size, uint16_t flags) {
  const uint16_t start = place(arena_size(size, movable_header), State::movable, flags);
  if (start == 0) return false;
  set_word(start + 4U, handle);
  const Entry held = entry(handle).get();
  entry(handle).set({low_word(start + movable_header),
                     low_byte(held.flags & high_byte(memory_flag::local_discardable)), held.locks});
  return true;
}

uint16_t LocalHeap::allocate(uint16_t flags, uint16_t size) {
  if (!exists()) return 0;
  if ((flags & memory_flag::movable) == 0) {
    const uint16_t start =
        size == 0 ? 0 : place(arena_size(size, fixed_header), State::fixed, flags);
    return start == 0 ? 0 : start + fixed_header;
  }
  const uint16_t handle = new_handle(flags);
  if (handle == 0 || size == 0 || fill_handle(handle, size, flags)) return handle;
  free(handle);
  return 0;
}

bool LocalHeap::free(uint16_t handle) {
  const bool has_entry = is_live_entry(handle);
  const std::optional<Arena> own = arena_of(handle);
  if (own) release(*own);
  if (has_entry) {
    const uint32_t list = info().address().offset + offsetof(Info, free_handles);
    entry(handle).set({word(list), Entry::unused, Entry::unused});
    set_word(list, handle);
  }
  return own || has_entry;
}

bool LocalHeap::resize_in_place(Arena own, uint32_t size) {
  if (const Arena after = arena(own.next); own.size() < size) {
    if (after.state != State::free || own.size() + after.size() < size) return false;
    absorb_next(own);
  }
  split(own, size);
  return true;
}

uint16_t LocalHeap::relocate(uint16_t handle, uint16_t size, uint16_t flags) {
  const std::optional<Arena> own = arena_of(handle);
  if (!own) return 0;
  const uint16_t header = header_of(handle);
  const std::string kept = at(own->start + header).read(own->size() - header);
  if (!is_movable(handle)) {
    const uint16_t moved = allocate(flags & ~memory_flag::movable, size);
    if (moved == 0) return 0;
    at(moved).write(kept);
    free(handle);
    return moved;
  }
  // Its own room counts, since a text that fills half the heap must still be able to grow.
  const Entry held = entry(handle).get();
  if (held.locks == 0) release(*own);
  const bool grew = fill_handle(handle, size, flags);
  if (held.locks != 0 && grew) release(arena(own->start));
  if (held.locks == 0 && !grew) fill_handle(handle, static_cast<uint16_t>(kept.size()), 0);
  at(word(handle)).write(kept);
  return grew ? handle : 0;
}

uint16_t LocalHeap::reallocate(uint16_t handle, uint16_t size, uint16_t flags) {
  const std::optional<Arena> own = arena_of(handle);
  const bool has_entry = is_live_entry(handle);
  if (!own && !has_entry) return 0;
  Entry held = has_entry ? entry(handle).get() : Entry{};
  const bool may_move = (flags & memory_flag::movable) != 0;
  if ((flags & memory_flag::modify) != 0) {
    held.flags = (held.flags & 0xF0) | high_byte(flags & memory_flag::local_discardable);
    if (has_entry) entry(handle).set(held);
    return handle;
  }
  if (size == 0) {
    if (!has_entry || !may_move || held.locks != 0) return 0;
    discard(handle);
    return handle;
  }
  if (!own) return fill_handle(handle, size, flags) ? handle : 0;
  if (resize_in_place(*own, arena_size(size, header_of(handle)))) {
    const uint16_t end = arena(own->start).next;
    if ((flags & memory_flag::zero) != 0 && end > own->next) {
      at(own->next).write(std::string(end - own->next, '\0'));
    }
    return handle;
  }
  return may_move || (has_entry && held.locks == 0) ? relocate(handle, size, flags) : 0;
}

uint16_t LocalHeap::lock(uint16_t handle) {
  if (!is_movable(handle)) return handle;
  if (!is_live_entry(handle)) return 0;
  Entry held = entry(handle).get();
  if (held.address != 0 && held.locks < UINT8_MAX - 1) ++held.locks;
  entry(handle).set(held);
  return held.address;
}

uint16_t LocalHeap::unlock(uint16_t handle) {
  if (!is_live_entry(handle)) return 0;
  Entry held = entry(handle).get();
  if (held.locks != 0) --held.locks;
  entry(handle).set(held);
  return held.locks;
}

uint16_t LocalHeap::size(uint16_t handle) {
  const std::optional<Arena> own = arena_of(handle);
  return own ? low_word(own->size() - header_of(handle)) : 0;
}

uint16_t LocalHeap::flags(uint16_t handle) {
  if (!is_live_entry(handle)) return 0;
  const Entry held = entry(handle).get();
  return make_word(held.flags, held.locks);
}

uint16_t LocalHeap::handle_at(uint16_t address) {
  if (!is_movable(address)) return address;
  const uint16_t handle = word(address - 2U);
  return is_live_entry(handle) && word(handle) == address ? handle : 0;
}

uint32_t LocalHeap::largest_free() const {
  uint32_t largest = 0;
  for (Arena own = arena(info().get().first); !own.is_last(); own = arena(own.next)) {
    if (own.state == State::free) largest = std::max(largest, own.size());
  }
  return largest - std::min<uint32_t>(largest, movable_header);
}

uint16_t LocalHeap::compact(uint16_t wanted) {
  if (!exists()) return 0;
  if (largest_free() < wanted || wanted == 0) slide_up();
  if (largest_free() < wanted) {
    discard_unlocked();
    slide_up();
  }
  return low_word(largest_free());
}

uint16_t LocalHeap::free_bytes() {
  if (!exists()) return 0;
  uint32_t total = 0;
  for (Arena own = arena(info().get().first); !own.is_last(); own = arena(own.next)) {
    if (own.state == State::free) total += own.size();
  }
  return low_word(total);
}

uint16_t LocalHeap::span() { return exists() ? info().get().last - info().get().first : 0; }

uint16_t LocalHeap::handle_delta(uint16_t delta) {
  if (!exists()) return 0;
  if (delta != 0) set_word(info().address().offset + offsetof(Info, handle_delta), delta);
  return info().get().handle_delta;
}

}  // namespace dosx::krnl16
