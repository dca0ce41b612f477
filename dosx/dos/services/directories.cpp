// The classic functions that take a path and no handle.

#include "dosx/dos/services/service.h"

namespace dosx::dos::services {
namespace {

constexpr Spelling classic = Spelling::short_names;

Status deliver_match(System& dos, const Search& search, const Result<Found>& found) {
  dos.machine.note_work();
  const memory::Ref<FindData> record(dos.memory, dta(dos));
  record.set(&FindData::search, search.state());
  if (!found) return found.error();
  record.set(&FindData::attributes, found->attributes);
  record.set(&FindData::stamp, to_stamp(found->info.modified));
  record.set(&FindData::size, size_in_dos(found->info));
  decltype(FindData::name) name{};
  found->short_name.copy(name.data(), name.size() - 1);
  record.set(&FindData::name, name);
  return {};
}

constexpr auto directory_table = std::to_array<Function>({
    {0x39, "make directory", Report::carry,
     [](System& dos, Call& call) { return make_directory(dos.drives, path_at(call), classic); }},
    {0x3A, "remove directory", Report::carry,
     [](System& dos, Call& call) { return remove_directory(dos.drives, path_at(call), classic); }},
    {0x3B, "change directory", Report::carry,
     [](System& dos, Call& call) { return change_directory(dos, call, classic); }},
    {0x41, "delete", Report::carry,
     [](System& dos, Call& call) { return delete_file(dos.drives, path_at(call), classic); }},
    {0x4300, "get attributes", Report::carry,
     [](System& dos, Call& call) { return get_attributes(dos, call, classic); }},
    {0x4301, "set attributes", Report::carry,
     [](System& dos, Call& call) {
       return set_attributes(dos.drives, path_at(call), classic, call.get(cx));
     }},
    {0x47, "get directory", Report::carry,
     [](System& dos, Call& call) { return get_directory(dos, call, classic); }},
    {0x4E, "find first", Report::carry,
     [](System& dos, Call& call) {
       Search search{.allowed = call.get(cl)};
       const Status status =
           deliver_match(dos, search, find_first(dos.drives, search, path_at(call)));
       if (status) call.set(ax, 0);
       return status;
     }},
    {0x4F, "find next", Report::carry,
     [](System& dos, Call& call) {
       Search search = Search::from_state(dos.memory.read<FindData::Search>(dta(dos).linear()));
       const Status status = deliver_match(dos, search, find_next(dos.drives, search));
       if (status) call.set(ax, 0);
       return status;
     }},
    {0x56, "rename", Report::carry,
     [](System& dos, Call& call) { return rename_path(dos, call, classic); }},
    {0x60, "true name", Report::carry,
     [](System& dos, Call& call) {
       return then(dos.drives.true_name(path_at(call, ds, si), classic),
                   [&](const std::string& path) -> Status {
                     constexpr size_t room = 128;
                     if (path.size() >= room) return Error::path_not_found;
                     dos.memory.write_string(call.real_pointer(es, di).linear(), path);
                     return {};
                   });
     }},
});

}  // namespace

Status change_directory(System& dos, Call& call, Spelling spelling) {
  const auto node = dos.drives.resolve(path_at(call), spelling);
  if (!node) return Error::path_not_found;
  return dos.drives.change_directory(*node);
}

Status get_directory(System& dos, Call& call, Spelling spelling) {
  return then(dos.drives.numbered(call.get(dl)), [&](uint8_t drive) {
    std::string path = dos.drives.current_directory(drive);
    if (spelling == Spelling::long_names) {
      const auto node = dos.drives.existing(path, spelling);
      if (node && node->long_path.size() < longest_path) path = node->long_path;
    }
    dos.memory.write_string(call.real_pointer(ds, si).linear(), path.substr(path.find('\\') + 1));
    // Microsoft's programs count on this.
    if (spelling == classic) call.set(ax, 0x0100);
  });
}

Status get_attributes(System& dos, Call& call, Spelling spelling) {
  return then(dos.drives.existing(path_at(call), spelling), [&](const Node& node) {
    const uint8_t attributes = attributes_of(node.info.value_or(platform::FileInfo{}));
    call.set(ax, attributes);
    call.set(cx, attributes);
  });
}

Status rename_path(System& dos, Call& call, Spelling spelling) {
  const std::string from = path_at(call);
  return rename(dos.drives, from, path_at(call, es, di), spelling);
}

std::span<const Function> directory_functions() { return directory_table; }

}  // namespace dosx::dos::services
