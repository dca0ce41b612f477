#include "krnl16/dos_calls.h"

#include "dosx/dos/names.h"

namespace dosx::krnl16 {
namespace {

dos::Result<uint16_t> ax_of(const dos::Result<abi::Registers>& result) {
  if (!result) return result.error();
  return result->ax;
}

}  // namespace

dos::Result<abi::Registers> DosCalls::call(const abi::Registers& registers) {
  const abi::Registers results = ask(registers);
  if (results.carry) return static_cast<dos::Error>(results.ax);
  return results;
}

dos::Result<abi::Registers> DosCalls::call(abi::Registers registers, std::string_view path,
                                           std::string_view second) {
  if (std::max(path.size(), second.size()) >= path_room) return dos::Error::path_not_found;
  buffer_.put_text(path);
  (buffer_ + path_room).put_text(second);
  registers.ds = registers.es = buffer_.address().selector.value;
  registers.si = buffer_.address().offset;
  // Function 6Ch has its action in DX.
  if (registers.dx == 0) registers.dx = registers.si;
  registers.di = registers.si + path_room;
  return call(registers);
}

dos::Result<uint16_t> DosCalls::open(std::string_view path, uint8_t mode) {
  return ax_of(call({.ax = make_word(0x3D, mode)}, path));
}

dos::Result<uint16_t> DosCalls::create(std::string_view path, uint16_t attributes) {
  return ax_of(call({.ax = 0x3C00, .cx = attributes}, path));
}

dos::Result<void> DosCalls::close(uint16_t handle) {
  if (const auto closed = call({.ax = 0x3E00, .bx = handle}); !closed) return closed.error();
  return {};
}

dos::Result<uint32_t> DosCalls::seek(uint16_t handle, uint32_t offset, uint8_t origin) {
  const auto moved = call({.ax = make_word(0x42, origin),
                           .bx = handle,
                           .cx = high_word(offset),
                           .dx = low_word(offset)});
  if (!moved) return moved.error();
  return moved->dx_ax();
}

dos::Result<uint16_t> DosCalls::transfer(uint16_t function, uint16_t handle,
                                         const abi::Bytes& bytes, uint16_t count) {
  const abi::Far at = bytes.address();
  return ax_of(
      call({.ax = function, .bx = handle, .cx = count, .dx = at.offset, .ds = at.selector.value}));
}

dos::Result<uint16_t> DosCalls::read(uint16_t handle, const abi::Bytes& to, uint16_t count) {
  to.check(count, cpu::Access::write);
  return transfer(0x3F00, handle, to, count);
}

dos::Result<uint16_t> DosCalls::write(uint16_t handle, const abi::Bytes& from, uint16_t count) {
  from.check(count, cpu::Access::read);
  return transfer(0x4000, handle, from, count);
}

dos::Result<void> DosCalls::write(uint16_t handle, std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view chunk = bytes.substr(0, chunk_size);
    scratch().write(chunk);
    const auto written = write(handle, scratch(), static_cast<uint16_t>(chunk.size()));
    if (!written) return written.error();
    if (*written != chunk.size()) return dos::Error::disk_full;
    bytes.remove_prefix(chunk.size());
  }
  return {};
}

std::optional<std::string> DosCalls::read_line() {
  std::string line;
  for (;;) {
    const auto count = read(0, scratch(), 1);
    if (!count || *count == 0) return line.empty() ? std::nullopt : std::optional(line);
    const auto letter = scratch().load<char>();
    if (letter == '\n') return line;
    if (letter != '\r' && line.size() < UINT8_MAX) line += letter;
  }
}

dos::Result<std::string> DosCalls::read_bytes(uint16_t handle, size_t most) {
  std::string bytes;
  while (bytes.size() < most) {
    const auto wanted = static_cast<uint16_t>(std::min<size_t>(most - bytes.size(), chunk_size));
    const auto count = read(handle, scratch(), wanted);
    if (!count) return count.error();
    bytes += scratch().read(std::min(*count, wanted));
    if (*count < wanted) break;
  }
  return bytes;
}

dos::Result<std::string> DosCalls::read_file(std::string_view path, uint32_t limit) {
  const auto handle = open(path, open_mode::read | open_mode::deny_none);
  if (!handle) return handle.error();
  auto bytes = read_bytes(*handle, size_t{limit} + 1);
  static_cast<void>(close(*handle));
  if (bytes && bytes->size() > limit) return dos::Error::not_enough_memory;
  return bytes;
}

dos::Result<std::string> DosCalls::full_path(std::string_view path) {
  if (const auto named = call({.ax = 0x6000}, path); !named) return named.error();
  return (buffer_ + path_room).text(path_room);
}

dos::Result<std::string> DosCalls::directory_of(uint8_t drive) {
  const abi::Far at = buffer_.address();
  const auto got = call({.ax = 0x4700, .dx = drive, .si = at.offset, .ds = at.selector.value});
  if (!got) return got.error();
  return buffer_.text(path_room);
}

std::string DosCalls::current_directory() {
  const auto folder = directory_of(0);
  return dos::drive_letter(current_drive()) + (":\\" + (folder ? *folder : ""));
}

void DosCalls::change_directory(std::string_view path) {
  ask({.ax = 0x0E00, .dx = dos::drive_number(path.front()).value_or(0)});
  static_cast<void>(call({.ax = 0x3B00}, path));
}

}  // namespace dosx::krnl16
