// Opening files, and the functions that take a handle.

#include <fmt/core.h>

#include "dosx/dos/services/service.h"

namespace dosx::dos::services {
namespace {

Status open_named(System& dos, Call& call, const std::string& path, const OpenRequest& request) {
  dos.machine.note_work();
  return then(dos.files.open(path, Spelling::short_names, request),
              [&](FileTable::NewHandle opened) { call.set(ax, opened.handle); });
}

OpenRequest brand_new(Call& call) {
  return {open_mode::read_write, IfPresent::fail, true, call.get(cl)};
}

Status create_temporary(System& dos, Call& call) {
  constexpr uint32_t attempts = 4096;
  const std::string folder = path_at(call);
  const auto seed = static_cast<uint32_t>(dos.clock.now().count() / 1000);
  Status status = Error::access_denied;
  for (uint32_t attempt = 0; attempt < attempts; ++attempt) {
    const std::string path = join(folder, fmt::format("{:08X}", seed + attempt));
    status = open_named(dos, call, path, brand_new(call));
    if (status) dos.memory.write_string(call.real_pointer(ds, dx).linear(), path);
    if (status || status.error() != Error::file_exists) break;
  }
  return status;
}

Status read_handle(System& dos, Call& call) {
  return then(channel_in_bx(dos, call), [&](const Channel& channel) {
    const std::span bytes = std::span(dos.transfer_buffer).first(call.get(cx));
    return then(channel.read(bytes), [&](size_t count) {
      dos.machine.note_work();
      dos.memory.write_bytes(call.real_pointer(ds, dx).linear(), bytes.first(count));
      call.set(ax, static_cast<uint16_t>(count));
    });
  });
}

Status write_handle(System& dos, Call& call) {
  return then(channel_in_bx(dos, call), [&](const Channel& channel) {
    const std::span bytes = std::span(dos.transfer_buffer).first(call.get(cx));
    dos.memory.read_bytes(call.real_pointer(ds, dx).linear(), bytes);
    dos.machine.note_work();
    return then(channel.write(bytes),
                [&](size_t count) { call.set(ax, static_cast<uint16_t>(count)); });
  });
}

Status seek_handle(System& dos, Call& call) {
  return then(channel_in_bx(dos, call), [&](const Channel& channel) -> Status {
    const auto origin = static_cast<platform::Origin>(call.get(al));
    if (origin > platform::Origin::end) return Error::invalid_function;
    return then(channel.seek(call.get(cx, dx), origin),
                [&](uint32_t position) { call.set(dx, ax, position); });
  });
}

// The host keeps no time of creation that could be set, so it reads as that of the last write.
template <platform::LocalTime platform::FileInfo::*Time>
Status get_stamp(System& dos, Call& call) {
  return then(channel_in_bx(dos, call), [&](const Channel& channel) {
    return then(channel.file->info(), [&](const platform::FileInfo& info) {
      const Stamp stamp =
          (info.*Time).count() == 0 ? channel.entry.get(&SftEntry::stamp) : to_stamp(info.*Time);
      call.set(cx, stamp.time);
      call.set(dx, stamp.date);
    });
  });
}

template <std::optional<platform::LocalTime> platform::FileTimes::*Time>
Status set_stamp(System& dos, Call& call) {
  return then(channel_in_bx(dos, call), [&](const Channel& channel) {
    const Stamp stamp{call.get(cx), call.get(dx)};
    platform::FileTimes times;
    times.*Time = from_stamp(stamp);
    if (times.modified) channel.entry.set(&SftEntry::stamp, stamp);
    return channel.file->set_times(times);
  });
}

template <Status (OpenFile::*Change)(platform::ByteRange)>
Status change_lock(System& dos, Call& call) {
  return then(channel_in_bx(dos, call), [&](const Channel& channel) -> Status {
    const uint64_t start = call.get(cx, dx);
    const Status status = (*channel.file.*Change)({start, start + call.get(si, di)});
    if (!status && status.error() == Error::too_many_open_files) return Error::sharing_buffer_full;
    return status;
  });
}

Status set_handle_count(System& dos, Call& call) {
  const uint16_t owner = dos.data.current_psp();
  const memory::Ref<Psp> psp = dos.data.psp(owner);
  const uint16_t count = std::max<uint16_t>(call.get(bx), sizeof(Psp::handles));
  const RealPtr old_table = psp.get(&Psp::handle_table);
  std::vector<uint8_t> slots(psp.get(&Psp::handle_count));
  if (count == slots.size()) return {};
  dos.memory.read_bytes(old_table.linear(), slots);
  for (size_t handle = count; handle < slots.size(); ++handle) {
    if (slots[handle] != closed_handle) return Error::too_many_open_files;
  }
  RealPtr table = RealPtr::at(owner, offsetof(Psp, handles));
  if (count > sizeof(Psp::handles)) {
    const auto block = dos.arena.allocate(low_word(paragraphs_for(count)), owner);
    if (!block) return block.error().error;
    table = RealPtr::at(*block);
  }
  slots.resize(count, closed_handle);
  dos.memory.write_bytes(table.linear(), slots);
  psp.set(&Psp::handle_table, table);
  psp.set(&Psp::handle_count, count);
  if (old_table.offset == 0) static_cast<void>(dos.arena.free(old_table.segment));
  return {};
}

Status commit_handle(System& dos, Call& call) {
  return then(channel_in_bx(dos, call),
              [](const Channel& channel) { return channel.file->commit(); });
}

using platform::FileInfo;
using platform::FileTimes;

constexpr auto handle_table = std::to_array<Function>({
    {0x3C, "create", Report::carry,
     [](System& dos, Call& call) {
       return open_named(dos, call, path_at(call), OpenRequest::replace(call.get(cl)));
     }},
    {0x3D, "open", Report::carry,
     [](System& dos, Call& call) {
       return open_named(dos, call, path_at(call), {.mode = call.get(al)});
     }},
    {0x3E, "close", Report::carry,
     [](System& dos, Call& call) { return dos.files.close(call.get(bx)); }},
    {0x3F, "read", Report::carry, read_handle},
    {0x40, "write", Report::carry, write_handle},
    {0x42, "seek", Report::carry, seek_handle},
    {0x45, "duplicate", Report::carry,
     [](System& dos, Call& call) {
       return then(dos.files.duplicate(call.get(bx)), [&](uint16_t copy) { call.set(ax, copy); });
     }},
    {0x46, "duplicate onto", Report::carry,
     [](System& dos, Call& call) { return dos.files.duplicate_onto(call.get(bx), call.get(cx)); }},
    {0x5700, "get file time", Report::carry, get_stamp<&FileInfo::modified>},
    {0x5701, "set file time", Report::carry, set_stamp<&FileTimes::modified>},
    {0x5704, "get access time", Report::carry, get_stamp<&FileInfo::accessed>},
    {0x5705, "set access time", Report::carry, set_stamp<&FileTimes::accessed>},
    {0x5706, "get creation time", Report::carry,
     [](System& dos, Call& call) {
       call.set(si, 0);
       return get_stamp<&FileInfo::modified>(dos, call);
     }},
    {0x5A, "create temporary", Report::carry, create_temporary},
    {0x5B, "create new", Report::carry,
     [](System& dos, Call& call) { return open_named(dos, call, path_at(call), brand_new(call)); }},
    {0x5C00, "lock", Report::carry, change_lock<&OpenFile::lock>},
    {0x5C01, "unlock", Report::carry, change_lock<&OpenFile::unlock>},
    {0x67, "set handle count", Report::carry, set_handle_count},
    {0x68, "commit", Report::carry, commit_handle},
    {0x6A, "commit", Report::carry, commit_handle},
    {0x6C, "extended open", Report::carry,
     [](System& dos, Call& call) { return extended_open(dos, call, Spelling::short_names); }},
});

}  // namespace

Status extended_open(System& dos, Call& call, Spelling spelling) {
  const uint8_t action = call.get(dl);
  const auto if_present = static_cast<IfPresent>(action & 0x0F);
  if (if_present > IfPresent::truncate || action >> 4 > 1) return Error::invalid_function;
  const OpenRequest request{call.get(bx), if_present, action >> 4 != 0, call.get(cl)};
  dos.machine.note_work();
  return then(dos.files.open(path_at(call, ds, si), spelling, request),
              [&](FileTable::NewHandle opened) {
                call.set(ax, opened.handle);
                call.set(cx, static_cast<uint16_t>(opened.action));
              });
}

std::span<const Function> handle_functions() { return handle_table; }

}  // namespace dosx::dos::services
