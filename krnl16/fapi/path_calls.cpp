// Files by name, folders and drives.

#include "dosx/dos/drives.h"
#include "dosx/dos/names.h"
#include "krnl16/fapi/exports.h"
#include "krnl16/fapi/file_status.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::fapi {
namespace {

using abi::Bytes;
using abi::FarPtr;
using abi::Text;

#pragma pack(push, 1)

// What DOS leaves in the DTA.
struct DosMatch {
  std::array<uint8_t, 21> position;
  uint8_t attributes;
  dos::Stamp stamp;
  uint32_t size;
  std::array<char, 13> name;
};
static_assert(sizeof(DosMatch) == 43);

struct DiskSpace {
  uint32_t file_system, sectors_per_cluster, clusters, free_clusters;
  uint16_t sector_size;
};

#pragma pack(pop)

class Searches {
 public:
  explicit Searches(Kernel& kernel) : kernel_(kernel) {
    kernel.tasks.observe_end([this](Task& task) { open_.erase(task.serial); });
  }

  Status first(const std::string& pattern, const FarPtr<uint16_t>& handle, uint16_t attributes,
               const Bytes& out, uint16_t room, const FarPtr<uint16_t>& count) {
    constexpr uint16_t most_searches = 1000;
    uint16_t number = handle.get();
    if (number == UINT16_MAX) {
      for (number = 2; own().contains(number);) ++number;
    }
    if (number > most_searches) return Status::no_more_searches;
    aim_dta();
    const auto found = kernel_.dos.call({.ax = 0x4E00, .cx = attributes}, pattern);
    if (!found) {
      count.set(0);
      return found.error() == dos::Error::file_not_found ? Status::no_more_files : status_of(found);
    }
    own()[number] = {kernel_.dos.scratch().load<DosMatch>(), true};
    handle.set(number);
    return next(number, out, room, count);
  }

  Status next(uint16_t handle, const Bytes& out, uint16_t room, const FarPtr<uint16_t>& count) {
    if (!own().contains(handle)) return Status::invalid_handle;
    Search search = own()[handle];
    const uint16_t wanted = count.get();
    uint16_t given = 0;
    for (uint32_t used = 0; given < wanted && (search.is_unreported || advance(search)); ++given) {
      const DosMatch& match = search.match;
      const std::string name(match.name.begin(), std::ranges::find(match.name, '\0'));
      const auto size = static_cast<uint32_t>(sizeof(FileStatus) + name.size() + 2);
      if (used + size > room) break;
      (out + used)
          .store(
              FileStatus::of({match.stamp.date, match.stamp.time}, match.size, match.attributes));
      (out + used + sizeof(FileStatus)).put_text(static_cast<char>(name.size()) + name);
      used += size;
      search.is_unreported = false;
    }
    own()[handle] = search;
    count.set(given);
    if (given != 0) return Status::ok;
    return search.is_unreported ? Status::buffer_overflow : Status::no_more_files;
  }

  Status close(uint16_t handle) {
    return own().erase(handle) != 0 ? Status::ok : Status::invalid_handle;
  }

 private:
  struct Search {
    DosMatch match;
    bool is_unreported;
  };

  std::map<uint16_t, Search>& own() { return open_[kernel_.tasks.current().serial]; }
  // An OS/2 process has no other use for its DTA.
  void aim_dta() { kernel_.client.dta = kernel_.dos.scratch().address().wide(); }
  bool advance(Search& search) {
    aim_dta();
    kernel_.dos.scratch().store(search.match);
    if (!kernel_.dos.call({.ax = 0x4F00})) return false;
    search = {kernel_.dos.scratch().load<DosMatch>(), true};
    return true;
  }

  Kernel& kernel_;
  std::map<uint32_t, std::map<uint16_t, Search>> open_;
};

template <uint16_t function>
Status on_path(Kernel& kernel, Text path, uint32_t /*reserved*/) {
  return status_of(kernel.dos.call({.ax = function}, path.text()));
}

Status query_directory(Kernel& kernel, uint8_t drive, Bytes out, FarPtr<uint16_t> room) {
  const auto folder = kernel.dos.directory_of(drive);
  if (!folder) return status_of(folder);
  const bool fits = folder->size() < room.get();
  if (fits) {
    out.put_text(*folder);
  } else {
    room.set(static_cast<uint16_t>(folder->size() + 1));
  }
  return fits ? Status::ok : Status::buffer_overflow;
}

bool drive_exists(Kernel& kernel, uint16_t drive) {
  return drive <= dos::drive_count && kernel.dos.directory_of(low_byte(drive));
}

Status query_disk(Kernel& kernel, FarPtr<uint16_t> current, FarPtr<uint32_t> all) {
  uint32_t map = 0;
  for (uint16_t drive = 1; drive <= dos::drive_count; ++drive) {
    if (drive_exists(kernel, drive)) map |= 1U << (drive - 1);
  }
  current.set(kernel.dos.current_drive() + 1);
  all.set(map);
  return Status::ok;
}

Status select_disk(Kernel& kernel, uint16_t drive) {
  if (drive == 0 || !drive_exists(kernel, drive)) return status_of(dos::Error::invalid_drive);
  kernel.dos.ask({.ax = 0x0E00, .dx = low_word(drive - 1U)});
  return Status::ok;
}

Status query_file_system(Kernel& kernel, uint16_t drive, uint16_t level, Bytes out, uint16_t room) {
  constexpr Status no_label{125};
  if (!drive_exists(kernel, drive)) return status_of(dos::Error::invalid_drive);
  if (level != 1) return level == 2 ? no_label : Status::invalid_level;
  if (room < sizeof(DiskSpace)) return Status::buffer_overflow;
  const abi::Registers space = kernel.dos.ask({.ax = 0x3600, .dx = drive});
  out.store(DiskSpace{0, space.ax, space.dx, space.bx, space.cx});
  return Status::ok;
}

Status search_path(Kernel& kernel, uint16_t flags, Text list, Text name, Bytes out, uint16_t room) {
  constexpr uint16_t current_first = 1;
  constexpr uint16_t names_variable = 2;
  std::optional<std::string> text = list.text();
  if ((flags & names_variable) != 0) text = kernel.current_environment().get(*text);
  if (!text) return Status::variable_not_found;
  std::vector<std::string> folders = split_list(*text);
  if ((flags & current_first) != 0) folders.insert(folders.begin(), ".");
  for (const std::string& folder : folders) {
    const auto found = kernel.search.find_exactly(dos::join(folder, name.text()));
    if (!found) continue;
    return out.put_text(found->dos_path, room) == found->dos_path.size() ? Status::ok
                                                                         : Status::buffer_overflow;
  }
  return Status::file_not_found;
}

}  // namespace

Exports directory_exports() {
  using Word = uint16_t;
  return {
      far_pascal(57, "DosChDir", on_path<0x3B00>),
      far_pascal(60, "DosDelete", on_path<0x4100>),
      far_pascal(63, "DosFindClose", [](Searches& all, Word handle) { return all.close(handle); }),
      far_pascal(64, "DosFindFirst",
                 [](Searches& all, Text pattern, FarPtr<Word> handle, Word attributes, Bytes out,
                    Word room, FarPtr<Word> count, uint32_t) {
                   return all.first(pattern.text(), handle, attributes, out, room, count);
                 }),
      far_pascal(65, "DosFindNext",
                 [](Searches& all, Word handle, Bytes out, Word room, FarPtr<Word> count) {
                   return all.next(handle, out, room, count);
                 }),
      far_pascal(66, "DosMkDir", on_path<0x3900>),
      far_pascal(67, "DosMove",
                 [](Kernel& k, Text from, Text to, uint32_t) {
                   return status_of(k.dos.call({.ax = 0x5600}, from.text(), to.text()));
                 }),
      far_pascal(71, "DosQCurDir", query_directory),
      far_pascal(72, "DosQCurDisk", query_disk),
      far_pascal(75, "DosQFileMode",
                 [](Kernel& k, Text path, FarPtr<Word> out, uint32_t) {
                   return pass_on(k.dos.call({.ax = 0x4300}, path.text()), out,
                                  &abi::Registers::cx);
                 }),
      far_pascal(76, "DosQFSInfo", query_file_system),
      far_pascal(78, "DosQVerify",
                 [](Kernel& k, FarPtr<Word> out) {
                   out.set(low_byte(k.dos.ask({.ax = 0x5400}).ax));
                   return Status::ok;
                 }),
      far_pascal(80, "DosRmDir", on_path<0x3A00>),
      far_pascal(81, "DosSelectDisk", select_disk),
      far_pascal(84, "DosSetFileMode",
                 [](Kernel& k, Text path, Word attributes, uint32_t) {
                   return status_of(k.dos.call({.ax = 0x4301, .cx = attributes}, path.text()));
                 }),
      far_pascal(86, "DosSetVerify",
                 [](Kernel& k, bool verifies) {
                   return status_of(k.dos.call({.ax = make_word(0x2E, verifies)}));
                 }),
      far_pascal(151, "DosSearchPath", search_path),
  };
}

}  // namespace dosx::krnl16::fapi
