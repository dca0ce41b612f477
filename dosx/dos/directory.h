#pragma once

#include "dosx/dos/drives.h"
#include "dosx/platform/replacement.h"

// Whatever opens, makes, changes or removes a name on a drive.
namespace dosx::dos {

// Bits of the mode that a file is opened with.
namespace open_mode {
inline constexpr uint16_t read = 0x00;
inline constexpr uint16_t write = 0x01;
inline constexpr uint16_t read_write = 0x02;
inline constexpr uint16_t access = 0x07;
inline constexpr uint16_t sharing = 0x70;
inline constexpr uint16_t not_inherited = 0x80;
inline constexpr uint16_t commit_writes = 0x4000;

constexpr platform::FileAccess rights(uint16_t mode) {
  return {.read = (mode & access) != write,
          .write = (mode & access) == write || (mode & access) == read_write};
}
}  // namespace open_mode

// Function 6Ch numbers these.
enum class IfPresent : uint8_t { fail, open, truncate };
enum class OpenAction : uint8_t { opened = 1, created, truncated };

struct OpenRequest {
  uint16_t mode = open_mode::read;
  IfPresent if_present = IfPresent::open;
  bool create = false;
  uint8_t attributes = 0;

  static constexpr OpenRequest replace(uint8_t attributes = 0) {
    return {open_mode::read_write, IfPresent::truncate, true, attributes};
  }
};

struct Opened {
  Node node;
  std::shared_ptr<OpenFile> file;  // Null for a device.
  OpenAction action;
};

Result<Opened> open_path(Drives& drives, std::string_view path, Spelling spelling,
                         const OpenRequest& request);

// As their namesakes in dosx/platform/replacement.h.
Result<std::string> read_whole_file(Drives& drives, std::string_view path, size_t limit);
Result<void> edit_file(Drives& drives, std::string_view path, size_t limit,
                       const platform::Edit& edit);

Result<void> make_directory(Drives& drives, std::string_view path, Spelling spelling);
Result<void> remove_directory(Drives& drives, std::string_view path, Spelling spelling);
Result<void> delete_file(Drives& drives, std::string_view path, Spelling spelling);
Result<void> rename(Drives& drives, std::string_view from, std::string_view to, Spelling spelling);
Result<void> set_attributes(Drives& drives, std::string_view path, Spelling spelling,
                            uint16_t attributes);
Result<void> set_times(Drives& drives, std::string_view path, platform::FileTimes times);

}  // namespace dosx::dos
