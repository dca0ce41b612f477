// Function 71h, the long-name interface of Windows 95.

#include "dosx/dos/names.h"
#include "dosx/dos/services/service.h"
#include "dosx/platform/code_page.h"

namespace dosx::dos::services {
namespace {

constexpr Spelling in_full = Spelling::long_names;

#pragma pack(push, 1)
struct EntryHead {
  uint32_t attributes;
  uint64_t created;
  uint64_t accessed;
  uint64_t modified;
};

struct LongFindData {
  EntryHead head;
  uint32_t size_high;
  uint32_t size_low;
  std::array<uint8_t, 8> unused;
  std::array<char, longest_path> long_name;
  std::array<char, 14> short_name;
};
static_assert(sizeof(LongFindData) == 0x13E);

struct HandleInformation {
  EntryHead head;
  uint32_t volume_serial;
  uint32_t size_high;
  uint32_t size_low;
  uint32_t links;
  uint32_t identity_high;
  uint32_t identity_low;
};
static_assert(sizeof(HandleInformation) == 0x34);
#pragma pack(pop)

uint32_t high_dword(uint64_t value) { return static_cast<uint32_t>(value >> 32); }

EntryHead entry_head(uint8_t attributes, const platform::FileInfo& info, bool as_stamps) {
  const auto convert = [&](platform::LocalTime time) -> uint64_t {
    const Stamp stamp = to_stamp(time);
    return as_stamps ? make_dword(stamp.date, stamp.time) : to_file_time(time);
  };
  return {attributes, convert(info.modified), convert(info.accessed), convert(info.modified)};
}

void deliver_long_match(System& dos, Call& call, const Found& found) {
  LongFindData record{.head = entry_head(found.attributes, found.info, call.get(si) == 1),
                      .size_high = high_dword(found.info.size),
                      .size_low = static_cast<uint32_t>(found.info.size)};
  found.long_name.copy(record.long_name.data(), record.long_name.size() - 1);
  if (found.short_name != found.long_name)
    found.short_name.copy(record.short_name.data(), record.short_name.size() - 1);
  dos.memory.write(call.real_pointer(es, di).linear(), record);
  dos.machine.note_work();
  call.set(cx, 0);
}

Search search_by_cx(Call& call) {
  return {.spelling = in_full, .allowed = call.get(cl), .required = call.get(ch)};
}

Status begin_long_search(System& dos, Call& call) {
  constexpr size_t most_searches = 4096;
  auto& searches = dos.long_searches;
  Search search = search_by_cx(call);
  const auto found = find_first(dos.drives, search, path_at(call));
  if (!found) return found.error() == Error::no_more_files ? Error::file_not_found : found.error();
  // Programs forget to close these, so the oldest makes way.
  if (searches.size() == most_searches) searches.erase(searches.begin());
  uint16_t handle = searches.empty() ? 1 : searches.rbegin()->first;
  while (searches.contains(handle)) handle = handle % INT16_MAX + 1;
  searches[handle] = {std::move(search), dos.data.current_psp()};
  deliver_long_match(dos, call, *found);
  call.set(ax, handle);
  return {};
}

Status continue_long_search(System& dos, Call& call) {
  const auto held = dos.long_searches.find(call.get(bx));
  if (held == dos.long_searches.end()) return Error::invalid_handle;
  return then(find_next(dos.drives, held->second.search),
              [&](const Found& found) { deliver_long_match(dos, call, found); });
}

Status delete_long(System& dos, Call& call) {
  const std::string path = path_at(call);
  if (call.get(si) == 0) return delete_file(dos.drives, path, in_full);
  return then(find_all(dos.drives, search_by_cx(call), path), [&](const std::vector<Found>& all) {
    Status status;
    for (const Found& found : all) {
      if (found.info.is_folder) continue;
      const Status deleted =
          delete_file(dos.drives, join(folder_part(path), found.short_name), in_full);
      if (status) status = deleted;
    }
    return status;
  });
}

Status extended_attributes(System& dos, Call& call) {
  enum Action : uint8_t {
    get,
    set,
    get_size,
    set_modified,
    get_modified,
    set_accessed,
    get_accessed,
    set_created,
    get_created
  };
  const uint8_t action = call.get(bl);
  if (action == get) return get_attributes(dos, call, in_full);
  const std::string path = path_at(call);
  if (action == set) return set_attributes(dos.drives, path, in_full, call.get(cx));
  if (action == set_modified)
    return set_times(dos.drives, path, {.modified = from_stamp({call.get(cx), call.get(di)})});
  if (action == set_accessed)
    return set_times(dos.drives, path, {.accessed = from_stamp({0, call.get(di)})});
  if (action == set_created || action > get_created) return Error::invalid_function;
  return then(dos.drives.existing(path, in_full), [&](const Node& node) {
    const auto info = node.info.value_or(platform::FileInfo{});
    if (action == get_size) return call.set(dx, ax, size_in_dos(info));
    const Stamp stamp = to_stamp(action == get_accessed ? info.accessed : info.modified);
    call.set(di, stamp.date);
    if (action != get_accessed) call.set(cx, stamp.time);
    if (action == get_created) call.set(si, 0);
  });
}

Result<std::string> respell(Drives& drives, const std::string& path, uint8_t form) {
  enum Form : uint8_t { canonical, short_names, long_names };
  if (form == canonical) return drives.true_name(path, in_full);
  if (form > long_names) return Error::invalid_function;
  const auto node = drives.resolve(path, in_full);
  if (!node) return node.error();
  if (!node->info && node->device.is_null()) return Error::file_not_found;
  return form == short_names ? node->short_path : node->long_path;
}

Status long_true_name(System& dos, Call& call) {
  return then(respell(dos.drives, path_at(call, ds, si), call.get(cl)),
              [&](const std::string& path) -> Status {
                if (path.size() >= longest_path) return Error::path_not_found;
                dos.memory.write_string(call.real_pointer(es, di).linear(), path);
                return {};
              });
}

Status describe_volume(System& dos, Call& call) {
  constexpr uint16_t keeps_case = 0x0002;
  constexpr uint16_t has_long_names = 0x4000;
  constexpr std::string_view file_system = "FAT";
  const std::string root = path_at(call);
  if (!dos.drives.resolve(root.size() > 1 && root[1] == ':' ? root.substr(0, 2) + '\\' : "\\",
                          in_full))
    return Error::invalid_drive;
  if (call.get(cx) > file_system.size())
    dos.memory.write_string(call.real_pointer(es, di).linear(), file_system);
  call.set(ax, 0);
  call.set(bx, keeps_case | has_long_names);
  call.set(cx, longest_name);
  call.set(dx, longest_path);
  return {};
}

Status describe_open_file(System& dos, Call& call) {
  return then(channel_in_bx(dos, call), [&](const Channel& channel) {
    return then(channel.file->info(), [&](platform::FileInfo& info) {
      const SftEntry entry = channel.entry.load();
      // A device or a stream has no identity on a disk, yet each must differ from the others.
      if (info.identity == 0) info.identity = entry.host_file;
      if (info.modified.count() == 0) info.modified = info.accessed = from_stamp(entry.stamp);
      dos.memory.write(
          call.real_pointer(ds, dx).linear(),
          HandleInformation{
              .head = entry_head(channel.has(info_bit::device) ? attribute::device : info.flags,
                                 info, false),
              .volume_serial = volume_serial(entry.info & info_bit::drive),
              .size_high = high_dword(info.size),
              .size_low = static_cast<uint32_t>(info.size),
              .links = 1,
              .identity_high = high_dword(info.identity),
              .identity_low = static_cast<uint32_t>(info.identity)});
    });
  });
}

Status convert_time(System& dos, Call& call) {
  if (call.get(bl) > 1) return Error::invalid_function;
  if (call.get(bl) == 1) {
    const auto time =
        from_stamp({call.get(cx), call.get(dx)}) + platform::LocalTime(call.get(bh) / 100);
    dos.memory.write(call.real_pointer(es, di).linear(), to_file_time(time));
    return {};
  }
  const auto time = from_file_time(dos.memory.read<uint64_t>(call.real_pointer(ds, si).linear()));
  call.set(cx, to_stamp(time).time);
  call.set(dx, to_stamp(time).date);
  call.set(bh, time.count() % 2 == 0 ? 0 : 100);
  return {};
}

Status generate_short_name(System& dos, Call& call) {
  const std::string name = path_at(call, ds, si);
  const std::string alias =
      is_short_name(name) ? upper_case(name) : make_alias(platform::cp437_to_utf8(name), 0);
  const Linear result = call.real_pointer(es, di).linear();
  if (call.get(dh) == 0) {
    dos.memory.write(result, to_fcb_name(alias));
  } else {
    dos.memory.write_string(result, alias);
  }
  return {};
}

constexpr auto long_name_table = std::to_array<Function>({
    {0x710D, "reset drive", Report::carry, [](System&, Call&) { return Status{}; }},
    {0x7139, "make directory", Report::carry,
     [](System& dos, Call& call) { return make_directory(dos.drives, path_at(call), in_full); }},
    {0x713A, "remove directory", Report::carry,
     [](System& dos, Call& call) { return remove_directory(dos.drives, path_at(call), in_full); }},
    {0x713B, "change directory", Report::carry,
     [](System& dos, Call& call) { return change_directory(dos, call, in_full); }},
    {0x7141, "delete", Report::carry, delete_long},
    {0x7143, "attributes", Report::carry, extended_attributes},
    {0x7147, "get directory", Report::carry,
     [](System& dos, Call& call) { return get_directory(dos, call, in_full); }},
    {0x714E, "find first", Report::carry, begin_long_search},
    {0x714F, "find next", Report::carry, continue_long_search},
    {0x7156, "rename", Report::carry,
     [](System& dos, Call& call) { return rename_path(dos, call, in_full); }},
    {0x7160, "true name", Report::carry, long_true_name},
    {0x716C, "open", Report::carry,
     [](System& dos, Call& call) { return extended_open(dos, call, in_full); }},
    {0x71A0, "describe volume", Report::carry, describe_volume},
    {0x71A1, "end search", Report::carry,
     [](System& dos, Call& call) {
       return dos.long_searches.erase(call.get(bx)) != 0 ? Status{} : Error::invalid_handle;
     }},
    {0x71A6, "describe file", Report::carry, describe_open_file},
    {0x71A7, "convert time", Report::carry, convert_time},
    {0x71A8, "generate short name", Report::carry, generate_short_name},
});

}  // namespace

std::span<const Function> long_name_functions() { return long_name_table; }

}  // namespace dosx::dos::services
