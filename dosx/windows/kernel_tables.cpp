#include "dosx/windows/kernel_tables.h"

namespace dosx::windows {
namespace {

#pragma pack(push, 1)

struct TaskDatabase {
  static constexpr std::array<char, 2> expected_signature{'T', 'D'};

  std::array<uint8_t, 0x0C> unused_00;
  Selector self;
  std::array<uint8_t, 0x12> unused_0e;
  Selector queue;
  std::array<uint8_t, 0xD8> unused_22;
  std::array<char, 2> signature;
};
static_assert(sizeof(TaskDatabase) == 0xFC);

// A module's database is its file's header and tables, with this in place of each ne::Segment.
struct LoadedSegment {
  ne::Segment as_in_file;
  uint16_t handle;
};

#pragma pack(pop)

// Empty unless the selector is that of a data segment which holds the bytes.
template <typename T>
std::optional<T> read_segment(dpmi::Host& host, Selector selector, uint32_t offset) {
  const std::optional<cpu::Descriptor> descriptor = host.machine.cpu.descriptor(selector);
  if (!descriptor || !descriptor->is_present() || !descriptor->is_data() ||
      offset + sizeof(T) - 1 > descriptor->limit()) {
    return std::nullopt;
  }
  const Linear address = descriptor->base() + offset;
  for (const Linear end : {address, address + uint32_t{sizeof(T) - 1}}) {
    if (host.machine.memory.state(end.page()).kind != memory::PageKind::ram) return std::nullopt;
  }
  return host.machine.memory.read<T>(address);
}

// A handle differs from its selector only in the ring.
Selector selector_of(const dpmi::Host& host, uint32_t handle) {
  return {low_word((handle & ~3U) | host.ldt.ring())};
}

std::vector<Selector> every_selector(const dpmi::Host& host) {
  std::vector<Selector> all;
  for (uint32_t value = 4; value <= UINT16_MAX; value += 8) all.push_back(selector_of(host, value));
  return all;
}

bool is_database_of(dpmi::Host& host, Selector selector, const ne::NeFile& file) {
  const auto header = read_segment<ne::Header>(host, selector, 0);
  if (!header || header->signature != ne::signature ||
      header->segment_count != file.header.segment_count) {
    return false;
  }
  const std::string counted_name = static_cast<char>(file.name.size()) + file.name;
  for (uint32_t i = 0; i < counted_name.size(); ++i) {
    if (read_segment<char>(host, selector, header->resident_names + i) != counted_name[i])
      return false;
  }
  return true;
}

}  // namespace

std::vector<Selector> find_tasks(dpmi::Host& host) {
  std::vector<Selector> tasks;
  for (const Selector selector : every_selector(host)) {
    const auto task = read_segment<TaskDatabase>(host, selector, 0);
    if (task && task->signature == TaskDatabase::expected_signature &&
        selector_of(host, task->self.value) == selector && task->queue.value != 0) {
      tasks.push_back({task->self.value});
    }
  }
  return tasks;
}

std::optional<FarAddress> find_export(dpmi::Host& host, const ne::NeFile& file, uint16_t ordinal) {
  const auto entry = file.entries.find(ordinal);
  if (entry == file.entries.end()) return std::nullopt;
  const ne::Place place = entry->second.place;
  for (const Selector selector : every_selector(host)) {
    if (!is_database_of(host, selector, file)) continue;
    const auto table = read_segment<uint16_t>(host, selector, offsetof(ne::Header, segment_table));
    const auto segment = read_segment<LoadedSegment>(
        host, selector, table.value_or(0) + (place.segment - 1U) * uint32_t{sizeof(LoadedSegment)});
    if (segment) return FarAddress{place.offset, selector_of(host, segment->handle)};
  }
  return std::nullopt;
}

}  // namespace dosx::windows
