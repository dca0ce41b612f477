// Files by handle. They are DOS's own handles.

#include <fmt/core.h>

#include "krnl16/fapi/exports.h"
#include "krnl16/fapi/file_status.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::fapi {
namespace {

using abi::Bytes;
using abi::FarPtr;
using abi::Registers;

constexpr uint16_t new_handle = UINT16_MAX;
constexpr uint16_t device_bit = 0x80;

dos::Result<Registers> device_information(Kernel& kernel, uint16_t handle) {
  return kernel.dos.call({.ax = 0x4400, .bx = handle});
}

Status new_size(Kernel& kernel, uint16_t handle, uint32_t size) {
  const auto position = kernel.dos.seek(handle, 0, seek_origin::current);
  if (!position) return status_of(position);
  static_cast<void>(kernel.dos.seek(handle, size, seek_origin::start));
  const auto cut = kernel.dos.write(handle, kernel.dos.scratch(), 0);
  static_cast<void>(kernel.dos.seek(handle, *position, seek_origin::start));
  return status_of(cut);
}

// The modes of handles, which DOS does not give back.
class Modes {
 public:
  explicit Modes(Kernel& kernel) : kernel_(kernel) {
    kernel.tasks.observe_end([this](Task& task) { modes_.erase(task.serial); });
  }

  uint16_t& of(uint16_t handle) {
    constexpr uint16_t inherited = open_mode::read_write | open_mode::deny_none;
    return modes_[kernel_.tasks.current().serial].try_emplace(handle, inherited).first->second;
  }

 private:
  Kernel& kernel_;
  std::map<uint32_t, std::map<uint16_t, uint16_t>> modes_;
};

Status dos_open(Kernel& kernel, Modes& modes, abi::Text name, FarPtr<uint16_t> handle,
                FarPtr<uint16_t> action, uint32_t size, uint16_t attributes, uint16_t flags,
                uint16_t mode, uint32_t /*reserved*/) {
  constexpr uint16_t whole_drive = 0x8000;
  constexpr uint16_t existed = 1;
  handle.set(new_handle);
  action.set(0);
  if (flags == 0) return Status::open_failed;
  if ((mode & whole_drive) != 0) return Status::access_denied;
  const auto opened = kernel.dos.call(
      {.ax = 0x6C00, .bx = low_byte(mode), .cx = attributes, .dx = flags}, name.text());
  if (!opened) {
    const bool is_as_asked =
        opened.error() == dos::Error::file_not_found || opened.error() == dos::Error::file_exists;
    return is_as_asked ? Status::open_failed : status_of(opened);
  }
  if (opened->cx != existed && size != 0) new_size(kernel, opened->ax, size);
  modes.of(opened->ax) = mode;
  handle.set(opened->ax);
  action.set(opened->cx);
  return Status::ok;
}

Status dos_read(Kernel& kernel, uint16_t handle, Bytes to, uint16_t count, FarPtr<uint16_t> done) {
  done.set(0);
  return pass_on(kernel.dos.read(handle, to, count), done, std::identity{});
}

Status dos_write(Kernel& kernel, uint16_t handle, Bytes from, uint16_t count,
                 FarPtr<uint16_t> done) {
  done.set(0);
  // DOS would cut the file off.
  if (count == 0) return status_of(device_information(kernel, handle));
  return pass_on(kernel.dos.write(handle, from, count), done, std::identity{});
}

Status change_position(Kernel& kernel, uint16_t handle, int32_t distance, uint16_t origin,
                       FarPtr<uint32_t> out) {
  if (origin > seek_origin::end) return Status::invalid_function;
  const auto before = kernel.dos.seek(handle, 0, seek_origin::current);
  if (!before) return status_of(before);
  const auto after = kernel.dos.seek(handle, static_cast<uint32_t>(distance), low_byte(origin));
  if (after && *after > INT32_MAX) {
    static_cast<void>(kernel.dos.seek(handle, *before, seek_origin::start));
    return Status::negative_seek;
  }
  return pass_on(after, out, std::identity{});
}

Status duplicate(Kernel& kernel, Modes& modes, uint16_t handle, FarPtr<uint16_t> copy) {
  const uint16_t wanted = copy.get();
  const auto made = kernel.dos.call(
      {.ax = make_word(wanted == new_handle ? 0x45 : 0x46, 0), .bx = handle, .cx = wanted});
  if (!made) return status_of(made);
  if (wanted == new_handle) copy.set(made->ax);
  modes.of(copy.get()) = modes.of(handle);
  return Status::ok;
}

Status handle_type(Kernel& kernel, uint16_t handle, FarPtr<uint16_t> type,
                   FarPtr<uint16_t> attributes) {
  const auto information = device_information(kernel, handle);
  if (!information) return status_of(information);
  const bool is_device = (information->dx & device_bit) != 0;
  type.set(is_device ? 1 : 0);
  attributes.set(is_device ? information->dx : 0);
  return Status::ok;
}

Status query_file(Kernel& kernel, uint16_t handle, uint16_t level, Bytes out, uint16_t room) {
  if (level != 1) return Status::invalid_level;
  const auto stamp = kernel.dos.call({.ax = 0x5700, .bx = handle});
  const auto position = kernel.dos.seek(handle, 0, seek_origin::current);
  const auto size = kernel.dos.seek(handle, 0, seek_origin::end);
  if (!stamp || !position || !size) return Status::invalid_handle;
  static_cast<void>(kernel.dos.seek(handle, *position, seek_origin::start));
  kernel.dos.scratch().store(
      FileStatus::of({stamp->dx, stamp->cx}, *size, dos::attribute::archive));
  out.write(kernel.dos.scratch().read(std::min<uint32_t>(room, sizeof(FileStatus))));
  return room < sizeof(FileStatus) ? Status::buffer_overflow : Status::ok;
}

Status set_file(Kernel& kernel, uint16_t handle, uint16_t level, Bytes given, uint16_t /*size*/) {
  if (level != 1) return Status::invalid_level;
  const auto written = (given + offsetof(FileStatus, written)).load<FileStatus::Stamp>();
  if (written.date == 0 && written.time == 0) return Status::ok;
  return status_of(
      kernel.dos.call({.ax = 0x5701, .bx = handle, .cx = written.time, .dx = written.date}));
}

Status file_locks(Kernel& kernel, uint16_t handle, Bytes to_unlock, Bytes to_lock) {
  const auto change = [&](uint16_t function, const Bytes& range) {
    if (range.is_null()) return Status::ok;
    const auto [start, size] = range.load<std::array<uint32_t, 2>>();
    return status_of(kernel.dos.call(
        {function, handle, high_word(start), low_word(start), high_word(size), low_word(size)}));
  };
  const Status unlocked = change(0x5C01, to_unlock);
  return unlocked != Status::ok ? unlocked : change(0x5C00, to_lock);
}

Status query_state(Kernel& kernel, Modes& modes, uint16_t handle, FarPtr<uint16_t> out) {
  return pass_on(device_information(kernel, handle), out,
                 [&](const Registers&) { return modes.of(handle); });
}

Status set_state(Kernel& kernel, Modes& modes, uint16_t handle, uint16_t state) {
  constexpr uint16_t fixed_at_open = 0x807F;
  if (!device_information(kernel, handle)) return Status::invalid_handle;
  if ((state & fixed_at_open) != 0) return Status::invalid_parameter;
  modes.of(handle) = (modes.of(handle) & fixed_at_open) | state;
  return Status::ok;
}

Status device_control(Kernel& kernel, abi::Far /*data*/, abi::Far /*parameters*/, uint16_t function,
                      uint16_t category, uint16_t /*handle*/) {
  kernel.machine.log.missing(
      fmt::format("DosDevIOCtl category {} function {:02X}h", category, function));
  return Status::invalid_function;
}

}  // namespace

Exports file_exports() {
  return {
      far_pascal(53, "DosDevIOCtl", device_control),
      far_pascal(56, "DosBufReset",
                 [](Kernel& k, uint16_t handle) {
                   return status_of(k.dos.call(
                       {.ax = make_word(handle == new_handle ? 0x0D : 0x68, 0), .bx = handle}));
                 }),
      far_pascal(58, "DosChgFilePtr", change_position),
      far_pascal(59, "DosClose",
                 [](Kernel& k, uint16_t handle) { return status_of(k.dos.close(handle)); }),
      far_pascal(61, "DosDupHandle", duplicate),
      far_pascal(62, "DosFileLocks", file_locks),
      far_pascal(68, "DosNewSize", new_size),
      far_pascal(70, "DosOpen", dos_open),
      far_pascal(73, "DosQFHandState", query_state),
      far_pascal(74, "DosQFileInfo", query_file),
      far_pascal(77, "DosQHandType", handle_type),
      far_pascal(82, "DosSetFHandState", set_state),
      far_pascal(83, "DosSetFileInfo", set_file),
      far_pascal(85, "DosSetMaxFH",
                 [](Kernel& k, uint16_t count) {
                   return status_of(k.dos.call({.ax = 0x6700, .bx = count}));
                 }),
      far_pascal(137, "DosRead", dos_read),
      far_pascal(138, "DosWrite", dos_write),
  };
}

}  // namespace dosx::krnl16::fapi
