#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dosx/platform/result.h"

// The host's files. A path here is absolute UTF-8, with '/' between its names.
namespace dosx::platform {

enum class FileError : uint8_t {
  not_found,
  exists,
  denied,
  in_use,
  locked,
  full,
  too_many,
  too_large,
  failed
};

template <typename T>
using FileResult = Result<T, FileError>;

// In the user's time zone, counted from local midnight of 1970-01-01.
using LocalTime = std::chrono::seconds;

// The values are those of DOS and Windows.
namespace file_flag {
inline constexpr uint8_t read_only = 0x01;
inline constexpr uint8_t hidden = 0x02;
inline constexpr uint8_t system = 0x04;
inline constexpr uint8_t archive = 0x20;
inline constexpr uint8_t all = read_only | hidden | system | archive;
}  // namespace file_flag

struct FileInfo {
  bool is_folder = false;
  uint8_t flags = 0;
  uint64_t size = 0;
  LocalTime modified{};
  LocalTime accessed{};
  uint64_t identity = 0;
};

struct FileTimes {
  std::optional<LocalTime> modified;
  std::optional<LocalTime> accessed;
};

struct FileAccess {
  bool read = false;
  bool write = false;
};

struct ByteRange {
  uint64_t start;
  uint64_t end;

  bool overlaps(ByteRange other) const { return start < other.end && other.start < end; }
  bool operator==(const ByteRange&) const = default;
};

// An open file. Its sharing mode and its locks bind every other File, in any process, and while it
// is pinned no one can delete or rename it.
class File {
 public:
  // `create` makes a new file, and fails if the name is taken, even by a dangling link.
  static FileResult<File> open(const std::string& path, FileAccess access, FileAccess denied,
                               bool create);
  File(File&& other) noexcept;
  File& operator=(File&&) = delete;
  ~File();

  FileResult<size_t> read(uint64_t offset, std::span<uint8_t> bytes);
  // The count is short if the disk is full.
  FileResult<size_t> write(uint64_t offset, std::span<const uint8_t> bytes);
  FileResult<void> resize(uint64_t size);
  FileResult<FileInfo> info() const;
  FileResult<void> set_times(FileTimes times);
  FileResult<void> flush();

  // A file starts pinned. Only one that denies nothing can be unpinned.
  void set_pinned(bool pinned);
  // Makes this new file fit to be renamed over `original`, by giving it that one's owner and
  // permissions. False if the renaming would lose those, a hard link or another process's writes.
  bool take_place_of(File& original);

  FileResult<void> lock(ByteRange range);
  // `range` must be exactly one that was locked.
  FileResult<void> unlock(ByteRange range);

 private:
  static constexpr intptr_t no_handle = -1;

  File(intptr_t handle, FileAccess access) : handle_(handle), access_(access) {}
  bool take_lock(ByteRange range);
  void drop_lock(ByteRange range);
  bool is_locked_by_another(ByteRange range);

  intptr_t handle_;
  FileAccess access_;
  std::vector<ByteRange> locks_;  // In order of their starts.
};

// Changes whenever a name in the folder does, except that changes made within one tick of the
// file system's clock share a version. It is settled once that tick is surely over.
struct FolderVersion {
  int64_t stamp = 0;
  bool settled = false;
};

struct DiskSpace {
  uint64_t total;
  uint64_t free;
};

// The path of an existing file or folder, with links followed.
std::optional<std::string> real_path(const std::filesystem::path& path);
// Describes a regular file or a folder. Anything else is denied, as is a link that leads outside
// `root`, which is a real path, or empty to allow all. Only the last name of `path` is checked.
FileResult<FileInfo> file_info(const std::string& path, const std::string& root);
// Without "." and "..".
FileResult<std::vector<std::string>> list_folder(const std::string& path);
// The 8.3 names that the host keeps beside long ones, by the long name. `path` may end in "*".
std::map<std::string, std::string> short_names(const std::string& path);
FileResult<FolderVersion> folder_version(const std::string& path);
FileResult<DiskSpace> disk_space(const std::string& path);

FileResult<void> make_folder(const std::string& path);
FileResult<void> remove_folder(const std::string& path);
// Fails with in_use if a File has it pinned, as do the next two.
FileResult<void> check_unpinned(const std::string& path);
FileResult<void> remove_file(const std::string& path);
// Never replaces another file.
FileResult<void> rename_file(const std::string& from, const std::string& to);
// Replaces one in a single step.
FileResult<void> rename_file_over(const std::string& from, const std::string& to);
FileResult<void> set_file_flags(const std::string& path, uint8_t flags);
FileResult<void> set_file_times(const std::string& path, FileTimes times);

// The rest of `path` after `root`, with no leading '/'. Empty if it does not lie there.
std::optional<std::string> path_within(const std::string& path, const std::string& root);

}  // namespace dosx::platform
