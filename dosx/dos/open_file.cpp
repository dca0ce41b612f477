#include "dosx/dos/open_file.h"

#include <algorithm>

namespace dosx::dos {

Error to_dos_error(platform::FileError error) {
  using enum platform::FileError;
  switch (error) {
    case not_found: return Error::file_not_found;
    case exists: return Error::file_exists;
    case denied: return Error::access_denied;
    case in_use: return Error::sharing_violation;
    case locked: return Error::lock_violation;
    case full: return Error::disk_full;
    case too_many: return Error::too_many_open_files;
    case too_large: return Error::file_too_large;
    case failed: break;
  }
  return Error::general_failure;
}

Result<uint32_t> OpenFile::seek(uint32_t position, uint32_t offset, platform::Origin origin) {
  if (origin == platform::Origin::start) return offset;
  if (origin == platform::Origin::current) return position + offset;
  const auto status = info();
  if (!status) return status.error();
  return size_in_dos(*status) + offset;
}

std::optional<uint8_t> OpenFile::peek(uint32_t position) {
  uint8_t byte = 0;
  const auto count = read({.position = position, .raw = true}, {&byte, 1});
  if (!count || *count == 0) return std::nullopt;
  return byte;
}

Result<size_t> HostFile::read(Cursor cursor, std::span<uint8_t> bytes) {
  auto count = to_dos(file_.read(cursor.position, bytes));
  // The position would wrap, and a short count would pass for the end of the file.
  if (count && *count > UINT32_MAX - cursor.position) return Error::file_too_large;
  return count;
}

// A position from 2 GiB up is one before the start of the file.
Result<size_t> HostFile::write(Cursor cursor, std::span<const uint8_t> bytes) {
  if (cursor.position > INT32_MAX) return Error::access_denied;
  const size_t room = INT32_MAX - cursor.position;
  auto count = to_dos(file_.write(cursor.position, bytes.first(std::min(bytes.size(), room))));
  restore_time();
  return count;
}

Result<void> HostFile::truncate(uint32_t size) {
  if (size > INT32_MAX) return Error::access_denied;
  const auto done = to_dos(file_.resize(size));
  restore_time();
  return done;
}

Result<void> HostFile::set_times(platform::FileTimes times) {
  if (on_read_only_drive_) return Error::access_denied;
  if (times.modified) chosen_time_ = times.modified;
  return to_dos(file_.set_times(times));
}

Result<void> HostFile::commit() {
  if (!std::exchange(written_, false)) return {};
  return to_dos(file_.flush());
}

void HostFile::restore_time() {
  written_ = true;
  if (chosen_time_) static_cast<void>(file_.set_times({.modified = chosen_time_}));
}

Result<size_t> MemoryFile::read(Cursor cursor, std::span<uint8_t> bytes) {
  if (cursor.position >= bytes_.size()) return size_t{0};
  const size_t count = std::min(bytes.size(), bytes_.size() - cursor.position);
  std::copy_n(&bytes_[cursor.position], count, bytes.begin());
  return count;
}

Result<size_t> MemoryFile::write(Cursor cursor, std::span<const uint8_t> bytes) {
  const size_t end = cursor.position + bytes.size();
  if (!make_room(end)) {
    has_overflowed_ = true;
    return size_t{0};
  }
  bytes_.resize(std::max(bytes_.size(), end));
  std::copy(bytes.begin(), bytes.end(), bytes_.begin() + cursor.position);
  return bytes.size();
}

Result<void> MemoryFile::truncate(uint32_t size) {
  if (!make_room(size)) return Error::disk_full;
  bytes_.resize(size);
  return {};
}

}  // namespace dosx::dos
