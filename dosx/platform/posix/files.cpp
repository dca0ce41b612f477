#include "dosx/platform/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <linux/limits.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

namespace dosx::platform {
namespace {

// Where Samba and Wine keep the flags that POSIX lacks, as hexadecimal text.
constexpr const char* flags_attribute = "user.DOSATTRIB";

// Linux has no sharing modes. Each open file instead holds a shared lock on those of a few bytes,
// far beyond any DOS offset, that say what it does and what it denies.
enum class Claim : uint8_t { reads, writes, denies_reading, denies_writing, pins, removes };

ByteRange claim_range(Claim claim) {
  const uint64_t offset = (uint64_t{1} << 62) + 2 * static_cast<uint64_t>(claim);
  return {offset, offset + 1};
}

FileError last_file_error() {
  switch (errno) {
    case ENOENT:
    case ENOTDIR:
    case ENAMETOOLONG: return FileError::not_found;
    case EEXIST: return FileError::exists;
    case ENOSPC:
    case EDQUOT:
    case EFBIG: return FileError::full;
    case EMFILE:
    case ENFILE: return FileError::too_many;
    case ETXTBSY:
    case EBUSY: return FileError::in_use;
    case EIO: return FileError::failed;
    default: return FileError::denied;
  }
}

FileResult<void> checked(int status) {
  if (status != 0) return last_file_error();
  return {};
}

// Gives the lock's type as the call left it, or nothing if the call failed.
std::optional<short> control_lock(intptr_t handle, int command, short type, ByteRange range) {
  flock lock{.l_type = type,
             .l_whence = SEEK_SET,
             .l_start = static_cast<off_t>(range.start),
             .l_len = static_cast<off_t>(range.end - range.start)};
  if (fcntl(static_cast<int>(handle), command, &lock) != 0) return std::nullopt;
  return lock.l_type;
}

bool is_locked(intptr_t handle, ByteRange range) {
  return control_lock(handle, F_OFD_GETLK, F_WRLCK, range).value_or(F_UNLCK) != F_UNLCK;
}

// Both sides lock before they look, so at least one of two rivals sees the other.
bool stake(intptr_t handle, Claim claim, Claim opposite) {
  control_lock(handle, F_OFD_SETLK, F_RDLCK, claim_range(claim));
  return !is_locked(handle, claim_range(opposite));
}

// Whoever is removing the file has done so, or given up, in a moment.
bool pin(int descriptor) {
  constexpr int most_milliseconds = 1000;
  for (int i = 0; i < most_milliseconds; ++i, usleep(1000)) {
    if (stake(descriptor, Claim::pins, Claim::removes)) return true;
  }
  return false;
}

// Does `change` while no File has the file pinned, or can pin it.
template <typename Change>
FileResult<void> while_unpinned(const std::string& path, Change change) {
  const int descriptor =
      open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK | O_NOFOLLOW);
  // A link goes without its file, and what cannot be read has not been locked by this user.
  if (descriptor < 0) return change();
  const bool is_free = !is_locked(descriptor, claim_range(Claim::pins)) &&
                       stake(descriptor, Claim::removes, Claim::pins);
  const FileResult<void> done = is_free ? change() : FileError::in_use;
  close(descriptor);
  return done;
}

// Access lists are among these.
bool copy_extended_attributes(int from, int to) {
  std::vector<char> names(XATTR_LIST_MAX);
  std::vector<char> value(XATTR_SIZE_MAX);
  const ssize_t size = flistxattr(from, names.data(), names.size());
  for (const char* name = names.data(); name - names.data() < size; name += strlen(name) + 1) {
    const ssize_t length = fgetxattr(from, name, value.data(), value.size());
    if (length < 0 || fsetxattr(to, name, value.data(), static_cast<size_t>(length), 0) != 0) {
      return false;
    }
  }
  return true;
}

LocalTime to_local(std::time_t time) {
  std::tm local{};
  localtime_r(&time, &local);
  return LocalTime(time + local.tm_gmtoff);
}

timespec to_timespec(std::optional<LocalTime> time) {
  if (!time) return {0, UTIME_OMIT};
  const std::time_t seconds = time->count();
  std::tm fields{};
  gmtime_r(&seconds, &fields);
  fields.tm_isdst = -1;
  return {std::mktime(&fields), 0};
}

std::array<timespec, 2> to_timespecs(FileTimes times) {
  return {to_timespec(times.accessed), to_timespec(times.modified)};
}

uint8_t usual_flags(const struct stat& status) {
  return S_ISDIR(status.st_mode) ? 0 : file_flag::archive;
}

// `get_attribute` reads flags_attribute into a buffer.
template <typename GetAttribute>
FileInfo describe_status(const struct stat& status, GetAttribute get_attribute) {
  const bool is_folder = S_ISDIR(status.st_mode);
  std::array<char, 64> text{};
  uint8_t flags = usual_flags(status);
  if (get_attribute(text.data(), text.size() - 1) > 0 && text[0] == '0') {
    flags = std::strtoul(text.data(), nullptr, 16) & file_flag::all;
  }
  if (!is_folder) {
    flags &= ~file_flag::read_only;
    if ((status.st_mode & S_IWUSR) == 0) flags |= file_flag::read_only;
  }
  return {.is_folder = is_folder,
          .flags = flags,
          .size = is_folder ? 0 : static_cast<uint64_t>(status.st_size),
          .modified = to_local(status.st_mtime),
          .accessed = to_local(status.st_atime),
          .identity = status.st_ino ^ status.st_dev << 48};
}

}  // namespace

FileResult<File> File::open(const std::string& path, FileAccess access, FileAccess denied,
                            bool create) {
  // Shared locks need the right to read, so it is asked for even by a writer.
  const int flags = O_CLOEXEC | O_NOCTTY | O_NONBLOCK | (create ? O_CREAT | O_EXCL : 0);
  int descriptor = ::open(path.c_str(), flags | (access.write ? O_RDWR : O_RDONLY), 0666);
  if (descriptor < 0 && errno == EACCES && !access.read) {
    descriptor = ::open(path.c_str(), flags | O_WRONLY, 0666);
  }
  if (descriptor < 0) return last_file_error();
  File file(descriptor, access);
  if (!pin(descriptor) ||
      (access.read && !stake(descriptor, Claim::reads, Claim::denies_reading)) ||
      (access.write && !stake(descriptor, Claim::writes, Claim::denies_writing)) ||
      (denied.read && !stake(descriptor, Claim::denies_reading, Claim::reads)) ||
      (denied.write && !stake(descriptor, Claim::denies_writing, Claim::writes))) {
    return FileError::in_use;
  }
  // It may have lost its name before it was pinned.
  struct stat status {};
  if (fstat(descriptor, &status) == 0 && status.st_nlink == 0 && access.write) {
    return FileError::not_found;
  }
  return file;
}

void File::set_pinned(bool pinned) {
  control_lock(handle_, F_OFD_SETLK, pinned ? F_RDLCK : F_UNLCK, claim_range(Claim::pins));
}

bool File::take_place_of(File& original) {
  const auto own = static_cast<int>(handle_);
  const auto other = static_cast<int>(original.handle_);
  struct stat status {};
  return fstat(other, &status) == 0 && status.st_nlink == 1 &&
         fchown(own, status.st_uid, status.st_gid) == 0 && copy_extended_attributes(other, own) &&
         fchmod(own, status.st_mode & ALLPERMS) == 0 && stake(other, Claim::removes, Claim::pins);
}

File::~File() {
  if (handle_ != no_handle) close(static_cast<int>(handle_));
}

FileResult<size_t> File::read(uint64_t offset, std::span<uint8_t> bytes) {
  if (is_locked_by_another({offset, offset + bytes.size()})) return FileError::locked;
  const ssize_t count =
      pread(static_cast<int>(handle_), bytes.data(), bytes.size(), static_cast<off_t>(offset));
  if (count < 0) return last_file_error();
  return static_cast<size_t>(count);
}

FileResult<size_t> File::write(uint64_t offset, std::span<const uint8_t> bytes) {
  if (is_locked_by_another({offset, offset + bytes.size()})) return FileError::locked;
  const ssize_t count =
      pwrite(static_cast<int>(handle_), bytes.data(), bytes.size(), static_cast<off_t>(offset));
  if (count >= 0) return static_cast<size_t>(count);
  if (const FileError error = last_file_error(); error != FileError::full) return error;
  return size_t{0};
}

FileResult<void> File::resize(uint64_t size) {
  return checked(ftruncate(static_cast<int>(handle_), static_cast<off_t>(size)));
}

FileResult<FileInfo> File::info() const {
  const auto descriptor = static_cast<int>(handle_);
  struct stat status {};
  if (fstat(descriptor, &status) != 0) return last_file_error();
  return describe_status(status, [&](char* text, size_t size) {
    return fgetxattr(descriptor, flags_attribute, text, size);
  });
}

FileResult<void> File::set_times(FileTimes times) {
  return checked(futimens(static_cast<int>(handle_), to_timespecs(times).data()));
}

FileResult<void> File::flush() { return checked(fdatasync(static_cast<int>(handle_))); }

// An exclusive lock needs the right to write, which DOS does not ask of whoever locks.
bool File::take_lock(ByteRange range) {
  if (control_lock(handle_, F_OFD_SETLK, F_WRLCK, range)) return true;
  if (errno != EBADF || !control_lock(handle_, F_OFD_SETLK, F_RDLCK, range)) return false;
  if (!is_locked_by_another(range)) return true;
  drop_lock(range);
  return false;
}

void File::drop_lock(ByteRange range) { control_lock(handle_, F_OFD_SETLK, F_UNLCK, range); }

bool File::is_locked_by_another(ByteRange range) {
  return range.start != range.end && is_locked(handle_, range);
}

std::optional<std::string> real_path(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path real = std::filesystem::canonical(path, error);
  if (error) return std::nullopt;
  return real.native();
}

FileResult<FileInfo> file_info(const std::string& path, const std::string& root) {
  struct stat status {};
  if (lstat(path.c_str(), &status) != 0) return last_file_error();
  if (S_ISLNK(status.st_mode)) {
    const auto target = real_path(path);
    if (!target || !path_within(*target, root) || stat(target->c_str(), &status) != 0) {
      return FileError::denied;
    }
  }
  if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) return FileError::denied;
  return describe_status(status, [&](char* text, size_t size) {
    return getxattr(path.c_str(), flags_attribute, text, size);
  });
}

FileResult<std::vector<std::string>> list_folder(const std::string& path) {
  DIR* folder = opendir(path.c_str());
  if (folder == nullptr) return last_file_error();
  std::vector<std::string> names;
  while (const dirent* entry = readdir(folder)) {
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") names.emplace_back(name);
  }
  closedir(folder);
  return names;
}

std::map<std::string, std::string> short_names(const std::string& /*path*/) { return {}; }

FileResult<FolderVersion> folder_version(const std::string& path) {
  using namespace std::chrono;
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return last_file_error();
  const nanoseconds changed = seconds(status.st_ctim.tv_sec) + nanoseconds(status.st_ctim.tv_nsec);
  const nanoseconds tick = status.st_ctim.tv_nsec == 0 ? 2100ms : 30ms;
  return FolderVersion{changed.count(),
                       abs(system_clock::now().time_since_epoch() - changed) > tick};
}

FileResult<DiskSpace> disk_space(const std::string& path) {
  struct statvfs status {};
  if (statvfs(path.c_str(), &status) != 0) return last_file_error();
  return DiskSpace{status.f_blocks * status.f_frsize, status.f_bavail * status.f_frsize};
}

FileResult<void> make_folder(const std::string& path) { return checked(mkdir(path.c_str(), 0777)); }
FileResult<void> remove_folder(const std::string& path) { return checked(rmdir(path.c_str())); }

FileResult<void> check_unpinned(const std::string& path) {
  return while_unpinned(path, [] { return FileResult<void>{}; });
}

FileResult<void> remove_file(const std::string& path) {
  return while_unpinned(path, [&] { return checked(unlink(path.c_str())); });
}

FileResult<void> rename_file(const std::string& from, const std::string& to) {
  return while_unpinned(from, [&]() -> FileResult<void> {
    if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return {};
    if (errno != EINVAL && errno != ENOSYS) return last_file_error();
    // Some file systems cannot make the test part of the renaming.
    struct stat status {};
    if (lstat(to.c_str(), &status) == 0) return FileError::exists;
    return checked(std::rename(from.c_str(), to.c_str()));
  });
}

FileResult<void> rename_file_over(const std::string& from, const std::string& to) {
  return checked(std::rename(from.c_str(), to.c_str()));
}

FileResult<void> set_file_flags(const std::string& path, uint8_t flags) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return last_file_error();
  const mode_t before = status.st_mode & ALLPERMS;
  mode_t after = before;
  if (!S_ISDIR(status.st_mode)) {
    after = (flags & file_flag::read_only) != 0 ? before & ~0222U : before | S_IWUSR;
    flags &= ~file_flag::read_only;
  }
  // Only a writable file takes extended attributes. A file system without any loses these flags.
  if ((before & S_IWUSR) == 0 && chmod(path.c_str(), before | S_IWUSR) != 0) {
    return last_file_error();
  }
  if (flags == usual_flags(status)) {
    removexattr(path.c_str(), flags_attribute);
  } else {
    const std::string text = fmt::format("{:#x}", flags);
    setxattr(path.c_str(), flags_attribute, text.data(), text.size(), 0);
  }
  return checked(after == (before | S_IWUSR) ? 0 : chmod(path.c_str(), after));
}

FileResult<void> set_file_times(const std::string& path, FileTimes times) {
  return checked(utimensat(AT_FDCWD, path.c_str(), to_timespecs(times).data(), 0));
}

}  // namespace dosx::platform
