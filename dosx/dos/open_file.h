#pragma once

#include <memory>
#include <span>
#include <vector>

#include "dosx/dos/error.h"
#include "dosx/dos/ration.h"
#include "dosx/dos/tables.h"
#include "dosx/platform/files.h"
#include "dosx/platform/streams.h"

namespace dosx::dos {

Error to_dos_error(platform::FileError error);

template <typename T>
Result<T> to_dos(platform::FileResult<T> result) {
  if (!result) return to_dos_error(result.error());
  if constexpr (std::is_void_v<T>) {
    return {};
  } else {
    return std::move(*result);
  }
}

inline std::span<const uint8_t> bytes_of(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

inline uint32_t size_in_dos(const platform::FileInfo& info) {
  return static_cast<uint32_t>(std::min<uint64_t>(info.size, UINT32_MAX));
}

// Where the next transfer happens, and how. Both come from the SFT entry.
struct Cursor {
  uint32_t position = 0;
  bool raw = false;
};

// What an SFT entry stands for on the host. As it is, this is the NUL device.
class OpenFile {
 public:
  virtual ~OpenFile() = default;

  virtual Result<size_t> read(Cursor, std::span<uint8_t>) { return size_t{0}; }
  virtual Result<size_t> write(Cursor, std::span<const uint8_t> bytes) { return bytes.size(); }
  virtual Result<void> truncate(uint32_t) { return {}; }
  // The new position. `offset` is signed unless it counts from the start.
  virtual Result<uint32_t> seek(uint32_t position, uint32_t offset, platform::Origin origin);
  // The byte that a raw read would give, if it would give one at once.
  virtual std::optional<uint8_t> peek(uint32_t position);

  // Whether its size is unknown until all of it has been read.
  virtual bool is_endless() const { return false; }
  virtual Result<platform::FileInfo> info() { return platform::FileInfo{}; }
  virtual Result<void> set_times(platform::FileTimes) { return {}; }
  virtual Result<void> lock(platform::ByteRange) { return {}; }
  virtual Result<void> unlock(platform::ByteRange) { return {}; }
  virtual Result<void> commit() { return {}; }
};

class HostFile final : public OpenFile {
 public:
  HostFile(platform::File file, bool on_read_only_drive)
      : file_(std::move(file)), on_read_only_drive_(on_read_only_drive) {}

  Result<size_t> read(Cursor cursor, std::span<uint8_t> bytes) override;
  Result<size_t> write(Cursor cursor, std::span<const uint8_t> bytes) override;
  Result<void> truncate(uint32_t size) override;
  Result<platform::FileInfo> info() override { return to_dos(file_.info()); }
  Result<void> set_times(platform::FileTimes times) override;
  Result<void> lock(platform::ByteRange range) override { return to_dos(file_.lock(range)); }
  Result<void> unlock(platform::ByteRange range) override { return to_dos(file_.unlock(range)); }
  Result<void> commit() override;

  void set_pinned(bool pinned) { file_.set_pinned(pinned); }

 private:
  void restore_time();

  platform::File file_;
  bool on_read_only_drive_;
  bool written_ = false;
  std::optional<platform::LocalTime> chosen_time_;  // Later writes do not change it.
};

// A built-in program, or what passes between the commands of a pipeline.
class MemoryFile final : public OpenFile {
 public:
  // This kind cannot grow.
  explicit MemoryFile(std::vector<uint8_t> bytes) : bytes_(std::move(bytes)) {}
  explicit MemoryFile(Ration::Supply& supply) : ration_(supply) {}

  Result<size_t> read(Cursor cursor, std::span<uint8_t> bytes) override;
  Result<size_t> write(Cursor cursor, std::span<const uint8_t> bytes) override;
  Result<void> truncate(uint32_t size) override;
  Result<platform::FileInfo> info() override { return platform::FileInfo{.size = bytes_.size()}; }

  // Whether a write has found no room.
  bool has_overflowed() const { return has_overflowed_; }

 private:
  static constexpr size_t largest_size = size_t{256} << 20;

  bool make_room(size_t size) { return size <= largest_size && ration_.grow_to(size); }

  Ration ration_;
  std::vector<uint8_t> bytes_;
  bool has_overflowed_ = false;
};

}  // namespace dosx::dos
