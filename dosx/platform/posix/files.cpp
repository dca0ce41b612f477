#include "dosx/platform/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <ctime>

namespace dosx::platform {
namespace {

// Where Samba and Wine keep the flags that POSIX lacks, as hexadecimal text.
constexpr const char* flags_attribute = "user.DOSATTRIB";

// Linux has no sharing modes. Each open file instead holds a shared lock on those of four bytes,
// far beyond any DOS offset, that say what it does and what it denies.
enum class Claim : uint8_t { reads, writes, denies_reading, denies_writing };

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
  File file(descriptor);
  const auto stake = [&](bool wanted, Claim claim, Claim opposite) {
    if (!wanted) return true;
    control_lock(descriptor, F_OFD_SETLK, F_RDLCK, claim_range(claim));
    return !file.is_locked_by_another(claim_range(opposite));
  };
  if (stake(access.read, Claim::reads, Claim::denies_reading) &&
      stake(access.write, Claim::writes, Claim::denies_writing) &&
      stake(denied.read, Claim::denies_reading, Claim::reads) &&
      stake(denied.write, Claim::denies_writing, Claim::writes)) {
    return file;
  }
  return FileError::in_use;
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
  return range.start != range.end &&
         control_lock(handle_, F_OFD_GETLK, F_WRLCK, range).value_or(F_UNLCK) != F_UNLCK;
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
FileResult<void> remove_file(const std::string& path) { return checked(unlink(path.c_str())); }

FileResult<void> rename_file(const std::string& from, const std::string& to) {
  if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return {};
  if (errno != EINVAL && errno != ENOSYS) return last_file_error();
  // Some file systems cannot make the test part of the renaming.
  struct stat status {};
  if (lstat(to.c_str(), &status) == 0) return FileError::exists;
  return checked(std::rename(from.c_str(), to.c_str()));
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
