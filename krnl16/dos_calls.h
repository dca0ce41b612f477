#pragma once

#include "dosx/abi/bridge.h"
#include "dosx/dos/error.h"

namespace dosx::krnl16 {

// The kernel's own use of DOS. It goes through INT 21h as a program's would, so that hooks see it
// and it can wait for a key or a pipe. Paths are in DOS's code page.
class DosCalls {
 public:
  static constexpr uint16_t buffer_size = 0x2000;

  DosCalls(abi::Bridge& bridge, const abi::Bytes& buffer) : bridge_(bridge), buffer_(buffer) {}

  // For the functions that report no failure.
  abi::Registers ask(const abi::Registers& registers) { return bridge_.interrupt(0x21, registers); }
  dos::Result<abi::Registers> call(const abi::Registers& registers);
  // With `path` at DS:DX and DS:SI, and `second` at ES:DI.
  dos::Result<abi::Registers> call(abi::Registers registers, std::string_view path,
                                   std::string_view second = {});
  // Guest memory for a call's structures, which the next call may overwrite. The paths of call()
  // keep clear of it.
  abi::Bytes scratch() const { return buffer_ + 2 * path_room; }

  dos::Result<uint16_t> open(std::string_view path, uint8_t mode);
  dos::Result<uint16_t> create(std::string_view path, uint16_t attributes);
  dos::Result<void> close(uint16_t handle);
  dos::Result<uint32_t> seek(uint16_t handle, uint32_t offset, uint8_t origin);
  dos::Result<uint16_t> read(uint16_t handle, const abi::Bytes& to, uint16_t count);
  // No bytes at all cut the file off.
  dos::Result<uint16_t> write(uint16_t handle, const abi::Bytes& from, uint16_t count);
  dos::Result<void> write(uint16_t handle, std::string_view bytes);
  // From standard input, without its end. Empty at the end of the input.
  std::optional<std::string> read_line();
  // Fewer than `most` only at the end of the file.
  dos::Result<std::string> read_bytes(uint16_t handle, size_t most);
  // Fails for a file longer than `limit`.
  dos::Result<std::string> read_file(std::string_view path, uint32_t limit);

  dos::Result<std::string> full_path(std::string_view path);
  // 0 for A.
  uint8_t current_drive() { return low_byte(ask({.ax = 0x1900}).ax); }
  // Without the drive and the first separator. Drive 0 is the current one, and 1 is A.
  dos::Result<std::string> directory_of(uint8_t drive);
  std::string current_directory();
  void change_directory(std::string_view path);

 private:
  static constexpr uint16_t path_room = 0x200;
  static constexpr uint16_t chunk_size = buffer_size - 2 * path_room;

  dos::Result<uint16_t> transfer(uint16_t function, uint16_t handle, const abi::Bytes& bytes,
                                 uint16_t count);

  abi::Bridge& bridge_;
  abi::Bytes buffer_;
};

namespace open_mode {
inline constexpr uint8_t read = 0x00;
inline constexpr uint8_t write = 0x01;
inline constexpr uint8_t read_write = 0x02;
inline constexpr uint8_t deny_none = 0x40;
}  // namespace open_mode

namespace seek_origin {
inline constexpr uint8_t start = 0;
inline constexpr uint8_t current = 1;
inline constexpr uint8_t end = 2;
}  // namespace seek_origin

}  // namespace dosx::krnl16
