// The functions that choose or describe a drive, and IOCTL.

#include "dosx/dos/disk_geometry.h"
#include "dosx/dos/services/service.h"

namespace dosx::dos::services {
namespace {

#pragma pack(push, 1)
struct MediaId {
  uint16_t level;
  uint32_t serial;
  FcbName label;
  std::array<char, 8> file_system;
};
static_assert(sizeof(MediaId) == 0x19);

struct DeviceParameters {
  uint8_t special;
  uint8_t kind = 5;  // A fixed disk.
  uint16_t attributes = 1;
  uint16_t cylinders = 261;
  uint8_t media_type = 0;
  uint16_t sector_size = geometry::sector_size;
  uint8_t cluster_sectors = geometry::cluster_sectors;
  uint16_t reserved_sectors = 1;
  uint8_t fat_count = geometry::fat_count;
  uint16_t root_entries = geometry::root_entries;
  uint16_t small_sector_count = 0;
  uint8_t media = geometry::fixed_media;
  uint16_t fat_sectors = geometry::fat_sectors;
  uint16_t track_sectors = 63;
  uint16_t heads = 255;
  uint32_t hidden_sectors = 0;
  uint32_t sector_count = geometry::most_clusters * geometry::cluster_sectors;
};
static_assert(sizeof(DeviceParameters) == 0x20);
#pragma pack(pop)

Result<platform::DiskSpace> space_on(System& dos, uint8_t number) {
  const auto drive = dos.drives.numbered(number);
  if (!drive) return drive.error();
  return to_dos(platform::disk_space(dos.drives.root(*drive)));
}

void get_allocation(System& dos, Call& call, uint8_t number) {
  const auto drive = dos.drives.numbered(number);
  const auto space = space_on(dos, number);
  if (!space) return call.set(al, 0xFF);
  call.set(al, geometry::cluster_sectors);
  call.set(cx, geometry::sector_size);
  call.set(dx, geometry::clusters_in(space->total));
  call.set(ds, bx, dos.drives.dpb(*drive) + offsetof(Dpb, media));
}

Status get_dpb(System& dos, Call& call, uint8_t number) {
  return then(dos.drives.numbered(number),
              [&](uint8_t drive) { call.set(ds, bx, dos.drives.dpb(drive)); });
}

void get_free_space(System& dos, Call& call) {
  const auto space = space_on(dos, call.get(dl));
  if (!space) return call.set(ax, 0xFFFF);
  call.set(ax, geometry::cluster_sectors);
  call.set(bx, geometry::clusters_in(space->free));
  call.set(cx, geometry::sector_size);
  call.set(dx, geometry::clusters_in(space->total));
}

Result<uint8_t> drive_in_bl(System& dos, Call& call) { return dos.drives.numbered(call.get(bl)); }

Status get_media_id(System& dos, Call& call) {
  return then(drive_in_bl(dos, call), [&](uint8_t drive) {
    MediaId id{.serial = volume_serial(drive)};
    std::string_view("NO NAME    ").copy(id.label.data(), id.label.size());
    std::string_view("FAT16   ").copy(id.file_system.data(), id.file_system.size());
    dos.memory.write(call.real_pointer(ds, dx).linear(), id);
  });
}

Status control_disk(System& dos, Call& call) {
  enum Request : uint8_t { get_parameters = 0x60, get_serial = 0x66 };
  if (call.get(cl) == get_serial) return get_media_id(dos, call);
  return then(drive_in_bl(dos, call), [&](uint8_t) -> Status {
    if (call.get(cl) != get_parameters) {
      dos.machine.log.missing("access to disk tracks (INT 21h function 440Dh)");
      return Error::invalid_function;
    }
    const Linear block = call.real_pointer(ds, dx).linear();
    dos.memory.write(block, DeviceParameters{dos.memory.read<uint8_t>(block)});
    return {};
  });
}

// Ports of Unix tools trust the size of anything that DOS calls a file. DJGPP alone can be told
// that a pipe is a device without taking it for the keyboard.
bool passes_for_device(System& dos, const Channel& channel) {
  return channel.file->is_endless() && dos.processes.is_djgpp(dos.data.current_psp());
}

uint16_t device_info(System& dos, const Channel& channel) {
  if (passes_for_device(dos, channel))
    return make_word(0x80, info_bit::device | info_bit::unwritten | info_bit::raw);
  const SftEntry entry = channel.entry.load();
  const uint16_t driver =
      channel.has(info_bit::device) ? dos.devices.header(entry.driver).attributes : 0;
  return make_word(high_byte(driver), low_byte(entry.info));
}

Status get_device_info(System& dos, Call& call) {
  return then(channel_in_bx(dos, call), [&](const Channel& channel) {
    const uint16_t info = device_info(dos, channel);
    call.set(ax, info);
    call.set(dx, info);
  });
}

Status set_device_info(System& dos, Call& call) {
  return then(channel_in_bx(dos, call), [&](const Channel& channel) -> Status {
    if (passes_for_device(dos, channel)) return {};
    if (!channel.has(info_bit::device)) return Error::invalid_function;
    if (call.get(dh) != 0) return Error::invalid_data;
    const uint16_t info = channel.entry.get(&SftEntry::info);
    channel.entry.set(&SftEntry::info, (info & ~info_bit::raw) | (call.get(dl) & info_bit::raw));
    return {};
  });
}

// None of the drivers takes control strings or generic requests, just as DOS's own do not.
Status refuse_for_handle(System& dos, Call& call) {
  return then(channel_in_bx(dos, call),
              [](const Channel&) -> Status { return Error::invalid_function; });
}

Status refuse_for_drive(System& dos, Call& call) {
  return then(drive_in_bl(dos, call), [](uint8_t) -> Status { return Error::invalid_function; });
}

template <auto Register, uint16_t Value>
Status answer_for_drive(System& dos, Call& call) {
  return then(drive_in_bl(dos, call), [&](uint8_t) { call.set(Register, Value); });
}

// What a DOS without a network answers.
Status refuse_network(System&, Call&) { return Error::invalid_function; }

constexpr auto drive_table = std::to_array<Function>({
    // Nothing is buffered.
    {0x0D, "reset disks", [](System&, Call&) {}},
    {0x0E, "select drive",
     [](System& dos, Call& call) {
       dos.drives.select(call.get(dl));
       call.set(al, dos.data.lists.get(&ListOfLists::last_drive));
     }},
    {0x19, "get drive", [](System& dos, Call& call) { call.set(al, dos.drives.current()); }},
    {0x1B, "get allocation", [](System& dos, Call& call) { get_allocation(dos, call, 0); }},
    {0x1C, "get allocation",
     [](System& dos, Call& call) { get_allocation(dos, call, call.get(dl)); }},
    {0x1F, "get DPB", Report::in_al, [](System& dos, Call& call) { return get_dpb(dos, call, 0); }},
    {0x32, "get DPB", Report::in_al,
     [](System& dos, Call& call) { return get_dpb(dos, call, call.get(dl)); }},
    {0x36, "get free space", get_free_space},
    {0x5E, "network machine", Report::carry, refuse_network},
    {0x5F, "network redirection", Report::carry, refuse_network},
    {0x6900, "get serial number", Report::carry, get_media_id},

    {0x4400, "get device info", Report::carry, get_device_info},
    {0x4401, "set device info", Report::carry, set_device_info},
    {0x4402, "read control string", Report::carry, refuse_for_handle},
    {0x4403, "write control string", Report::carry, refuse_for_handle},
    {0x4404, "read drive control string", Report::carry, refuse_for_drive},
    {0x4405, "write drive control string", Report::carry, refuse_for_drive},
    {0x4406, "input status", Report::carry,
     [](System& dos, Call& call) {
       return then(channel_in_bx(dos, call), [&](const Channel& channel) {
         const bool is_ready = channel.peek().has_value();
         if (!is_ready) dos.machine.note_poll();
         call.set(al, is_ready ? 0xFF : 0);
       });
     }},
    {0x4407, "output status", Report::carry,
     [](System& dos, Call& call) {
       return then(channel_in_bx(dos, call), [&](const Channel&) { call.set(al, 0xFF); });
     }},
    {0x4408, "is drive fixed", Report::carry,
     [](System& dos, Call& call) {
       return then(drive_in_bl(dos, call),
                   [&](uint8_t drive) { call.set(ax, Drives::is_removable(drive) ? 0 : 1); });
     }},
    {0x4409, "is drive remote", Report::carry, answer_for_drive<dx, 0x0802>},
    {0x440A, "is handle remote", Report::carry,
     [](System& dos, Call& call) {
       return then(channel_in_bx(dos, call), [&](const Channel& channel) {
         call.set(dx, channel.entry.get(&SftEntry::info));
       });
     }},
    {0x440B, "set sharing retries", Report::carry,
     [](System& dos, Call& call) {
       dos.data.lists.set(&ListOfLists::sharing_delay, call.get(cx));
       dos.data.lists.set(&ListOfLists::sharing_retries, call.get(dx));
       return Status{};
     }},
    {0x440C, "control device", Report::carry, refuse_for_handle},
    {0x440D, "control disk", Report::carry, control_disk},
    {0x440E, "get drive letter", Report::carry, answer_for_drive<al, 0>},
    {0x440F, "set drive letter", Report::carry, answer_for_drive<al, 0>},
    {0x4410, "query device control", Report::carry, refuse_for_handle},
    {0x4411, "query disk control", Report::carry, refuse_for_drive},
    // Programs probe for DR DOS with the higher numbers.
    {0x44, "IOCTL", Report::carry,
     [](System&, Call&) -> Status { return Error::invalid_function; }},
});

}  // namespace

std::span<const Function> drive_functions() { return drive_table; }

}  // namespace dosx::dos::services
