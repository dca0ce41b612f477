#include "dosx/dos/file_table.h"

#include "dosx/dos/names.h"

namespace dosx::dos {
namespace {

constexpr uint16_t first_block_entries = 5;
constexpr uint16_t fcb_entries = 4;

}  // namespace

Result<size_t> Channel::read(std::span<uint8_t> bytes, bool raw) const {
  if (!open_mode::rights(entry.get(&SftEntry::mode)).read) return Error::access_denied;
  const uint32_t position = entry.get(&SftEntry::position);
  auto count = file->read({position, raw || has(info_bit::raw)}, bytes);
  if (count) entry.set(&SftEntry::position, position + static_cast<uint32_t>(*count));
  return count;
}

Result<size_t> Channel::write(std::span<const uint8_t> bytes) const {
  const SftEntry before = entry.load();
  if (!open_mode::rights(before.mode).write) return Error::access_denied;
  Result<size_t> count = size_t{0};
  if (!bytes.empty()) {
    count = file->write({before.position, has(info_bit::raw)}, bytes);
  } else if (const auto cut = file->truncate(before.position); !cut) {
    count = cut.error();
  }
  if (!count || has(info_bit::device)) return count;
  const uint32_t end = before.position + static_cast<uint32_t>(*count);
  entry.set(&SftEntry::position, end);
  entry.set(&SftEntry::size, bytes.empty() ? end : std::max(end, uint32_t{before.size}));
  entry.set(&SftEntry::info, before.info & ~info_bit::unwritten);
  if ((before.mode & open_mode::commit_writes) != 0) {
    if (const auto committed = file->commit(); !committed) return committed.error();
  }
  return count;
}

Result<uint32_t> Channel::seek(uint32_t offset, platform::Origin origin) const {
  if (has(info_bit::device)) return 0U;
  auto position = file->seek(entry.get(&SftEntry::position), offset, origin);
  if (position) entry.set(&SftEntry::position, *position);
  return position;
}

FileTable::FileTable(pc::Log& log, DataSegment& data, Devices& devices, Drives& drives,
                     WallClock& clock)
    : log_(log), data_(data), devices_(devices), drives_(drives), clock_(clock) {
  const auto add_last_block = [&](uint16_t count) {
    const RealPtr block = data.reserve(sizeof(SftBlock) + count * sizeof(SftEntry));
    data.memory.write(block.linear(), SftBlock{{end_of_chain, end_of_chain}, count});
    return block;
  };
  data.memory.write(
      DataSegment::first_sft.linear(),
      SftBlock{add_last_block(closed_handle - first_block_entries), first_block_entries});
  data.lists.set(&ListOfLists::first_sft, DataSegment::first_sft);
  data.lists.set(&ListOfLists::fcb_table, add_last_block(fcb_entries));
}

void FileTable::open_standard_handles(Redirection& redirection) {
  // The first three entries are these in every DOS.
  enum : uint8_t { auxiliary, console, printer };
  uint8_t index = 0;
  for (const char* name : {"AUX", "CON", "PRN"}) {
    const RealPtr device = devices_.find(name);
    fill_entry(index++, {.short_path = name, .device = device}, devices_.open(device),
               open_mode::read_write);
  }
  const uint16_t psp = data_.current_psp();
  attach(psp, handle::auxiliary, auxiliary);
  attach(psp, handle::printer, printer);
  const std::array names{"STDIN", "STDOUT", "STDERR"};
  for (const uint16_t standard : {handle::input, handle::output, handle::error}) {
    auto file = redirection.open(static_cast<platform::Standard>(standard));
    if (!file) {
      attach(psp, standard, console);
      continue;
    }
    if (standard == handle::input)
      file = input_ = std::make_shared<TypedInput>(file, devices_.console());
    fill_entry(index, {.drive = drives_.current(), .short_path = names[standard]}, std::move(file),
               standard == handle::input ? open_mode::read : open_mode::write);
    auto as_console = data_.memory.read<SftEntry>(sft_entry(console).linear());
    as_console.host_file = index + 1U;
    spare_streams_.push_back({index, as_console, files_[console + 1]});
    attach(psp, standard, index++);
  }
  // CON keeps its entry even when no handle leads to it.
  memory::Ref<SftEntry> entry(data_.memory, sft_entry(console));
  entry.set(&SftEntry::references, entry.get(&SftEntry::references) + 1);
}

void FileTable::lend_streams_to_console(bool lent) {
  if (lent == streams_lent_) return;
  streams_lent_ = lent;
  for (Stream& spare : spare_streams_) {
    const auto entry = entry_in_use(spare.index);
    if (!entry) continue;
    const SftEntry current = entry->load();
    spare.entry.references = current.references;
    entry->store(spare.entry);
    spare.entry = current;
    files_[spare.index + 1].swap(spare.file);
  }
}

RealPtr FileTable::handle_slot(uint16_t psp, uint16_t handle) const {
  if (handle >= data_.psp(psp).get(&Psp::handle_count)) return {};
  return data_.psp(psp).get(&Psp::handle_table) + handle;
}

RealPtr FileTable::sft_entry(uint16_t index) const {
  RealPtr address = data_.lists.get(&ListOfLists::first_sft);
  for (int blocks = 0; blocks < closed_handle && address.offset != end_of_chain; ++blocks) {
    const auto block = data_.memory.read<SftBlock>(address.linear());
    if (index < block.count)
      return address + static_cast<uint32_t>(sizeof(block) + index * sizeof(SftEntry));
    index -= block.count;
    address = block.next;
  }
  return {};
}

uint8_t FileTable::index_of(uint16_t psp, uint16_t handle) const {
  const RealPtr slot = handle_slot(psp, handle);
  return slot.is_null() ? closed_handle : data_.memory.read<uint8_t>(slot.linear());
}

std::optional<memory::Ref<SftEntry>> FileTable::entry_in_use(uint8_t index) const {
  const RealPtr address = index == closed_handle ? RealPtr{} : sft_entry(index);
  const memory::Ref<SftEntry> entry(data_.memory, address);
  if (address.is_null() || entry.get(&SftEntry::references) == 0) return std::nullopt;
  return entry;
}

Result<Channel> FileTable::channel(uint16_t handle) const {
  const auto entry = entry_in_use(index_of(data_.current_psp(), handle));
  if (!entry) return Error::invalid_handle;
  const uint32_t host_file = entry->get(&SftEntry::host_file);
  if (host_file >= files_.size() || !files_[host_file]) return Error::invalid_handle;
  return Channel{*entry, files_[host_file]};
}

Result<uint16_t> FileTable::free_handle() const {
  const uint16_t psp = data_.current_psp();
  const uint16_t count = data_.psp(psp).get(&Psp::handle_count);
  for (uint16_t handle = 0; handle < count; ++handle) {
    if (index_of(psp, handle) == closed_handle) return handle;
  }
  return Error::too_many_open_files;
}

Result<uint8_t> FileTable::free_entry() const {
  for (uint8_t index = 0; index < closed_handle && !sft_entry(index).is_null(); ++index) {
    if (!entry_in_use(index)) return index;
  }
  return Error::too_many_open_files;
}

void FileTable::fill_entry(uint8_t index, const Node& node, std::shared_ptr<OpenFile> file,
                           uint16_t mode) {
  SftEntry entry{.mode = low_word(mode & ~open_mode::not_inherited),
                 .stamp = to_stamp(clock_.seconds()),
                 .host_file = index + 1U,
                 .name = to_fcb_name(file_name(node.short_path)),
                 .owner = data_.current_psp()};
  if (!node.device.is_null()) {
    constexpr uint16_t kind_bits = 0x1F;
    entry.info = info_bit::device | info_bit::unwritten |
                 (devices_.header(node.device).attributes & kind_bits);
    entry.driver = node.device;
  } else {
    entry.info = info_bit::unwritten | node.drive;
    entry.driver = drives_.exists(node.drive) ? drives_.dpb(node.drive) : RealPtr{};
    if (const auto info = file->info(); info) {
      entry.attributes = info->flags;
      entry.size = size_in_dos(*info);
      if (info->modified.count() != 0) entry.stamp = to_stamp(info->modified);
    }
  }
  if ((mode & open_mode::not_inherited) != 0) entry.info |= info_bit::not_inherited;
  data_.memory.write(sft_entry(index).linear(), entry);
  files_[entry.host_file] = std::move(file);
}

void FileTable::attach(uint16_t psp, uint16_t handle, uint8_t index) {
  const memory::Ref<SftEntry> entry(data_.memory, sft_entry(index));
  entry.set(&SftEntry::references, entry.get(&SftEntry::references) + 1);
  data_.memory.write(handle_slot(psp, handle).linear(), index);
}

Result<FileTable::NewHandle> FileTable::open(std::string_view path, Spelling spelling,
                                             const OpenRequest& request) {
  const auto handle = free_handle();
  const auto index = free_entry();
  if (!handle || !index) return Error::too_many_open_files;
  auto opened = open_path(drives_, path, spelling, request);
  if (!opened) return opened.error();
  auto file = opened->file ? opened->file : devices_.open(opened->node.device);
  if (!file) {
    log_.missing("access to a device driver that a program has linked in");
    return Error::access_denied;
  }
  fill_entry(*index, opened->node, std::move(file), request.mode);
  attach(data_.current_psp(), *handle, *index);
  return NewHandle{*handle, opened->action};
}

Result<uint16_t> FileTable::adopt(std::shared_ptr<OpenFile> file, uint16_t mode) {
  auto handle = free_handle();
  const auto index = free_entry();
  if (!handle || !index) return Error::too_many_open_files;
  fill_entry(*index, {.drive = drives_.current(), .short_path = "PIPE"}, std::move(file), mode);
  attach(data_.current_psp(), *handle, *index);
  return handle;
}

Result<void> FileTable::close(uint16_t psp, uint16_t handle) {
  const auto entry = entry_in_use(index_of(psp, handle));
  if (!entry) return Error::invalid_handle;
  data_.memory.write(handle_slot(psp, handle).linear(), closed_handle);
  const uint16_t references = entry->get(&SftEntry::references) - 1;
  entry->set(&SftEntry::references, references);
  if (const uint32_t host_file = entry->get(&SftEntry::host_file);
      references == 0 && host_file < files_.size()) {
    files_[host_file].reset();
  }
  return {};
}

Result<uint16_t> FileTable::duplicate(uint16_t handle) {
  auto target = free_handle();
  if (!target) return target;
  if (const auto done = duplicate_onto(handle, *target); !done) return done.error();
  return target;
}

Result<void> FileTable::duplicate_onto(uint16_t handle, uint16_t target) {
  const uint16_t psp = data_.current_psp();
  const uint8_t index = index_of(psp, handle);
  if (!entry_in_use(index) || handle_slot(psp, target).is_null()) return Error::invalid_handle;
  if (handle == target) return {};
  static_cast<void>(close(psp, target));
  attach(psp, target, index);
  return {};
}

void FileTable::inherit(uint16_t parent, uint16_t child) {
  for (uint16_t handle = 0; handle < uint16_t{sizeof(Psp::handles)}; ++handle) {
    const uint8_t index = index_of(parent, handle);
    const auto entry = entry_in_use(index);
    if (entry && (entry->get(&SftEntry::info) & info_bit::not_inherited) == 0) {
      attach(child, handle, index);
    }
  }
}

void FileTable::close_all(uint16_t psp) {
  for (uint16_t handle = data_.psp(psp).get(&Psp::handle_count); handle-- > 0;) {
    static_cast<void>(close(psp, handle));
  }
}

}  // namespace dosx::dos
