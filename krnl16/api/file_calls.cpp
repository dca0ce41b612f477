#include <fmt/core.h>

#include "dosx/dos/drives.h"
#include "dosx/dos/names.h"
#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::api {
namespace {

constexpr uint16_t file_error = UINT16_MAX;

// OFSTRUCT. The path follows.
struct OpenRecord {
  static constexpr uint32_t path_room = 128;

  uint8_t size;
  uint8_t is_fixed_disk;
  uint16_t error;
  uint16_t date, time;
};
static_assert(sizeof(OpenRecord) == 8);

uint16_t or_error(const dos::Result<uint16_t>& result) { return result ? *result : file_error; }

dos::Result<std::string> path_to_open(Kernel& kernel, const std::string& name, uint16_t style) {
  if (dos::has_wildcards(name)) return dos::Error::file_not_found;
  if ((style & (open_style::parse | open_style::create | open_style::reopen)) == 0) {
    const std::string& program = kernel.tasks.current().module->path;
    auto found = kernel.search.find(name, program);
    if (!found && (style & open_style::verify_or_search) != 0) {
      found = kernel.search.find(dos::file_name(name), program);
    }
    if (found) return found->dos_path;
  }
  return kernel.dos.full_path(name);
}

uint16_t open_file(Kernel& kernel, abi::Text name, abi::FarPtr<OpenRecord> record, uint16_t style) {
  const abi::Bytes path_field = record + sizeof(OpenRecord);
  const bool reopens = (style & open_style::reopen) != 0;
  OpenRecord result = record.get();
  const auto finish = [&](const dos::Result<uint16_t>& handle) {
    result.error = handle ? 0 : static_cast<uint16_t>(handle.error());
    record.set(result);
    return or_error(handle);
  };
  const auto path = path_to_open(kernel, reopens ? path_field.text() : to_oem(name.text()), style);
  if (!path) return finish(path.error());
  result.size =
      static_cast<uint8_t>(sizeof(result) + path_field.put_text(*path, OpenRecord::path_room));
  result.is_fixed_disk = 1;
  if ((style & open_style::parse) != 0) return finish(uint16_t{0});

  const auto handle = (style & open_style::create) != 0 ? kernel.dos.create(*path, 0)
                                                        : kernel.dos.open(*path, low_byte(style));
  if (!handle) return finish(handle);
  const abi::Registers stamp = kernel.dos.ask({.ax = 0x5700, .bx = *handle});
  const bool is_stale = reopens && (style & open_style::verify_or_search) != 0 &&
                        (result.date != stamp.dx || result.time != stamp.cx);
  if (is_stale || (style & (open_style::remove | open_style::exists)) != 0) {
    static_cast<void>(kernel.dos.close(*handle));
  }
  if (is_stale) return finish(dos::Error::file_not_found);
  result.date = stamp.dx;
  result.time = stamp.cx;
  if ((style & open_style::remove) == 0) return finish(handle);
  const auto removed = kernel.dos.call({.ax = 0x4100}, *path);
  return removed ? finish(uint16_t{1}) : finish(removed.error());
}

template <bool writes>
uint32_t transfer_huge(Kernel& kernel, uint16_t handle, abi::Bytes buffer, uint32_t size) {
  constexpr uint32_t largest_piece = 0x8000;
  uint32_t done = 0;
  do {
    const abi::Bytes at = buffer.huge_plus(done);
    const uint16_t piece =
        low_word(std::min({size - done, abi::segment_span - at.address().offset, largest_piece}));
    const auto moved =
        writes ? kernel.dos.write(handle, at, piece) : kernel.dos.read(handle, at, piece);
    if (!moved) return UINT32_MAX;
    done += std::min(*moved, piece);
    if (*moved != piece) break;
  } while (done < size);
  return done;
}

uint16_t drive_type(Kernel& kernel, uint16_t drive) {
  constexpr uint16_t removable = 2;
  constexpr uint16_t fixed = 3;
  if (drive >= dos::drive_count) return 0;
  const auto answer = kernel.dos.call({.ax = 0x4408, .bx = low_word(drive + 1U)});
  if (!answer) return 0;
  return answer->ax == 0 ? removable : fixed;
}

std::string temporary_folder(Kernel& kernel) {
  if (const auto folder = kernel.current_environment().get("TEMP")) return *folder;
  // The program's own drive may be read-only.
  return kernel.dos.current_directory();
}

uint16_t temp_drive(Kernel& kernel, uint16_t /*wanted*/) {
  const auto path = kernel.dos.full_path(temporary_folder(kernel));
  return make_word(':', path && !path->empty() ? static_cast<uint8_t>(path->front()) : 'C');
}

uint16_t temp_file_name(Kernel& kernel, uint8_t drive, abi::Text prefix, uint16_t unique,
                        abi::Bytes buffer) {
  constexpr uint8_t force_drive = 0x80;
  std::string folder = temporary_folder(kernel);
  if ((drive & force_drive) != 0) {
    const auto letter = static_cast<char>(drive & ~force_drive);
    folder =
        letter != 0 ? std::string{dos::upper_case(letter), ':'} : kernel.dos.current_directory();
  }
  const std::string stem = '~' + to_oem(prefix.or_empty().substr(0, 3));
  const auto name_for = [&](uint16_t number) {
    const std::string name = fmt::format("{}{:04X}.TMP", stem, number);
    return folder.ends_with(':') ? folder + name : dos::join(folder, name);
  };
  uint16_t number = unique;
  if (unique == 0) {
    const abi::Registers now = kernel.dos.ask({.ax = 0x2C00});
    number = std::max<uint16_t>(now.cx ^ now.dx, 1);
    for (uint32_t tries = 0;; ++tries, number = low_word(number % UINT16_MAX + 1U)) {
      const auto made = kernel.dos.call({.ax = 0x5B00}, name_for(number));
      if (made && kernel.dos.close(made->ax)) break;
      if (made || made.error() != dos::Error::file_exists || tries == UINT16_MAX) return 0;
    }
  }
  buffer.put_text(to_ansi(name_for(number)));
  return number;
}

uint16_t set_handle_count(Kernel& kernel, uint16_t wanted) {
  const abi::Bytes count =
      kernel.at({offsetof(dos::Psp, handle_count), kernel.tasks.current().psp});
  if (wanted > count.load<uint16_t>()) {
    kernel.dos.ask({.ax = 0x6700, .bx = std::min<uint16_t>(wanted, UINT8_MAX)});
  }
  return count.load<uint16_t>();
}

// Gives the room that it needs if the buffer is too small.
uint16_t put_folder(const std::string& folder, const abi::Bytes& buffer, uint16_t room) {
  if (folder.size() >= room) return static_cast<uint16_t>(folder.size() + 1);
  return buffer.put_text(to_ansi(folder));
}

class DosEntry {
 public:
  explicit DosEntry(Kernel& kernel)
      : code(kernel.bridge.add_code({0xCD, 0x21, 0xCB})) {}  // int 21h; retf

  const abi::Far code;
};

// File Manager's procedure, which hears of the files that tasks make, rename and delete.
class ChangeNotices {
 public:
  explicit ChangeNotices(Kernel& kernel) : kernel_(kernel) {
    kernel.tasks.observe_end([this](Task& task) {
      if (task.serial == owner_) procedure_ = {};
    });
    kernel.observe_dos = [this] { watch(); };
  }

  uint32_t set(abi::Far procedure) {
    if (procedure.selector.value == UINT16_MAX) return procedure_.value();
    if (!procedure_.is_null() && owner_ != kernel_.tasks.current().serial) return 0;
    owner_ = kernel_.tasks.current().serial;
    procedure_ = procedure;
    return 1;
  }

 private:
  // File Manager only posts itself a message, so it may hear before the change is made.
  void watch() {
    constexpr std::array<uint8_t, 8> changes{0x39, 0x3A, 0x3C, 0x41, 0x56, 0x5A, 0x5B, 0x6C};
    const cpu::Registers& registers = kernel_.registers();
    const uint16_t function = registers.get(cpu::Reg16::ax);
    if (procedure_.is_null() || std::ranges::find(changes, high_byte(function)) == changes.end())
      return;
    const abi::Far procedure = std::exchange(procedure_, {});
    const uint16_t path =
        registers.get(high_byte(function) == 0x6C ? cpu::Reg16::si : cpu::Reg16::dx);
    kernel_.bridge.call_back(
        procedure, {function, kernel_.data_segment().value, path,
                    kernel_.machine.cpu.segment(cpu::Seg::es), registers.get(cpu::Reg16::di)});
    procedure_ = procedure;
  }

  Kernel& kernel_;
  abi::Far procedure_;
  uint32_t owner_ = 0;
};

}  // namespace

Exports file_exports() {
  using abi::Bytes;
  using abi::Text;
  const auto call_dos = [](Kernel& k, DosEntry& entry) { k.host.modes.jump(entry.code.wide()); };
  return {
      far_pascal(74, "OpenFile", open_file),
      far_pascal(75, "OpenPathname",
                 [](Kernel& k, Text path, uint8_t mode) {
                   return or_error(k.dos.open(path.text(), mode));
                 }),
      far_pascal(76, "DeletePathname",
                 [](Kernel& k, Text path) -> uint16_t {
                   return k.dos.call({.ax = 0x4100}, path.text()) ? 0 : file_error;
                 }),
      far_pascal(
          81, "_lclose",
          [](Kernel& k, uint16_t file) -> uint16_t { return k.dos.close(file) ? 0 : file_error; }),
      far_pascal(82, "_lread",
                 [](Kernel& k, uint16_t file, Bytes to, uint16_t count) {
                   return or_error(k.dos.read(file, to, count));
                 }),
      far_pascal(83, "_lcreat",
                 [](Kernel& k, Text path, uint16_t attributes) {
                   return or_error(k.dos.create(to_oem(path.text()), attributes));
                 }),
      far_pascal(84, "_llseek",
                 [](Kernel& k, uint16_t file, uint32_t offset, uint8_t origin) {
                   const auto position = k.dos.seek(file, offset, origin);
                   return position ? *position : UINT32_MAX;
                 }),
      far_pascal(85, "_lopen",
                 [](Kernel& k, Text path, uint8_t mode) {
                   return or_error(k.dos.open(to_oem(path.text()), mode));
                 }),
      far_pascal(86, "_lwrite",
                 [](Kernel& k, uint16_t file, Bytes from, uint16_t count) {
                   return or_error(k.dos.write(file, from, count));
                 }),
      far_pascal(92, "GetTempDrive", temp_drive),
      far_pascal(97, "GetTempFileName", temp_file_name),
      far_pascal(101, "NoHookDOSCall", call_dos),
      far_pascal(102, "DOS3Call", call_dos),
      far_pascal(130, "FileCDR",
                 [](ChangeNotices& notices, abi::Far procedure) { return notices.set(procedure); }),
      far_pascal(134, "GetWindowsDirectory",
                 [](Kernel& k, Bytes to, uint16_t room) {
                   return put_folder(k.search.windows_folder(), to, room);
                 }),
      far_pascal(135, "GetSystemDirectory",
                 [](Kernel& k, Bytes to, uint16_t room) {
                   return put_folder(k.search.system_folder(), to, room);
                 }),
      far_pascal(136, "GetDriveType", drive_type),
      far_pascal(199, "SetHandleCount", set_handle_count),
      far_pascal(349, "_hread", transfer_huge<false>),
      far_pascal(350, "_hwrite", transfer_huge<true>),
  };
}

}  // namespace dosx::krnl16::api
