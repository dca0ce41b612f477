#include "dosx/platform/files.h"

#include <windows.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "dosx/platform/paths.h"
#include "dosx/platform/process.h"
#include "dosx/platform/programs.h"

namespace dosx::platform {
namespace {

constexpr DWORD share_everything = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
constexpr int64_t file_ticks_per_second = 10'000'000;
constexpr int64_t seconds_from_1601_to_1970 = 11'644'473'600;
constexpr std::wstring_view verbatim_prefix = LR"(\\?\)";
constexpr std::wstring_view verbatim_share_prefix = LR"(\\?\UNC\)";

using OwnedHandle = std::unique_ptr<void, decltype(&CloseHandle)>;

HANDLE as_handle(intptr_t handle) { return std::bit_cast<HANDLE>(handle); }

// Wine follows the host's links unseen, and lets reads and writes pass through locks.
bool runs_on_wine() {
  static const bool answer = host() == Host::wine;
  return answer;
}

// In this form a path has no length limit, and no name in it means a device.
std::wstring verbatim(const std::string& path) {
  std::wstring text = to_path(path).native();
  std::replace(text.begin(), text.end(), L'/', L'\\');
  // Without its last separator, the root of a share would be the name of a device.
  if (text.starts_with(LR"(\\)") && std::ranges::count(text, L'\\') == 3) text += L'\\';
  std::wstring whole(text.starts_with(LR"(\\)") ? verbatim_share_prefix : verbatim_prefix);
  return whole.append(text, text.starts_with(LR"(\\)") ? 2 : 0);
}

std::string plain(std::wstring text) {
  if (text.starts_with(verbatim_share_prefix)) {
    text.erase(0, verbatim_share_prefix.size() - 2);
    text.front() = L'/';
  } else if (text.starts_with(verbatim_prefix)) {
    text.erase(0, verbatim_prefix.size());
  }
  std::replace(text.begin(), text.end(), L'\\', L'/');
  return to_utf8(text);
}

FileError last_file_error() {
  switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
    case ERROR_DIRECTORY: return FileError::not_found;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS: return FileError::exists;
    case ERROR_SHARING_VIOLATION: return FileError::in_use;
    case ERROR_LOCK_VIOLATION: return FileError::locked;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL: return FileError::full;
    case ERROR_TOO_MANY_OPEN_FILES: return FileError::too_many;
    case ERROR_CRC:
    case ERROR_IO_DEVICE:
    case ERROR_NOT_READY: return FileError::failed;
    default: return FileError::denied;
  }
}

FileResult<void> checked(BOOL worked) {
  if (worked == FALSE) return last_file_error();
  return {};
}

// Opens a file or a folder without disturbing anyone's sharing mode.
OwnedHandle inspect(const std::string& path, DWORD access = FILE_READ_ATTRIBUTES) {
  HANDLE handle = CreateFileW(verbatim(path).c_str(), access, share_everything, nullptr,
                              OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
  return {handle == INVALID_HANDLE_VALUE ? nullptr : handle, &CloseHandle};
}

std::optional<std::string> final_path(HANDLE handle) {
  std::wstring text(GetFinalPathNameByHandleW(handle, nullptr, 0, 0), L'\0');
  const DWORD length =
      GetFinalPathNameByHandleW(handle, text.data(), static_cast<DWORD>(text.size()), 0);
  if (length == 0 || length >= text.size()) return std::nullopt;
  text.resize(length);
  return plain(text);
}

// The one name that Wine gives with the host's links followed. It has no drive letter.
std::optional<std::string> name_in_volume(HANDLE handle) {
  std::vector<DWORD> buffer(4096);
  auto* info = reinterpret_cast<FILE_NAME_INFO*>(buffer.data());
  if (GetFileInformationByHandleEx(handle, FileNameInfo, info,
                                   static_cast<DWORD>(buffer.size() * sizeof(DWORD))) == FALSE) {
    return std::nullopt;
  }
  return plain({info->FileName, info->FileNameLength / sizeof(wchar_t)});
}

bool lies_within(HANDLE handle, const std::string& root) {
  const auto locate = runs_on_wine() ? name_in_volume : final_path;
  const auto place = locate(handle);
  const auto root_place = locate(inspect(root).get());
  return place && root_place && path_within(*place, *root_place);
}

LocalTime to_local(FILETIME time) {
  SYSTEMTIME universal{};
  SYSTEMTIME local{};
  FileTimeToSystemTime(&time, &universal);
  SystemTimeToTzSpecificLocalTime(nullptr, &universal, &local);
  SystemTimeToFileTime(&local, &time);
  return LocalTime(std::bit_cast<int64_t>(time) / file_ticks_per_second -
                   seconds_from_1601_to_1970);
}

// Zero leaves a time as it is.
FILETIME to_file_time(std::optional<LocalTime> local_time) {
  if (!local_time) return {};
  auto time = std::bit_cast<FILETIME>((local_time->count() + seconds_from_1601_to_1970) *
                                      file_ticks_per_second);
  SYSTEMTIME local{};
  SYSTEMTIME universal{};
  FileTimeToSystemTime(&time, &local);
  TzSpecificLocalTimeToSystemTime(nullptr, &local, &universal);
  SystemTimeToFileTime(&universal, &time);
  return time;
}

FileResult<void> set_handle_times(HANDLE handle, FileTimes times) {
  const FILETIME accessed = to_file_time(times.accessed);
  const FILETIME modified = to_file_time(times.modified);
  return checked(SetFileTime(handle, nullptr, &accessed, &modified));
}

FileResult<FileInfo> describe_handle(HANDLE handle) {
  BY_HANDLE_FILE_INFORMATION info{};
  if (GetFileInformationByHandle(handle, &info) == FALSE) return last_file_error();
  return FileInfo{.is_folder = (info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0,
                  .flags = static_cast<uint8_t>(info.dwFileAttributes & file_flag::all),
                  .size = uint64_t{info.nFileSizeHigh} << 32 | info.nFileSizeLow,
                  .modified = to_local(info.ftLastWriteTime),
                  .accessed = to_local(info.ftLastAccessTime),
                  .identity = uint64_t{info.nFileIndexHigh} << 32 | info.nFileIndexLow};
}

OVERLAPPED at_offset(uint64_t offset) {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return place;
}

bool lock_range(HANDLE handle, ByteRange range, DWORD flags) {
  OVERLAPPED place = at_offset(range.start);
  const uint64_t size = range.end - range.start;
  return LockFileEx(handle, flags | LOCKFILE_FAIL_IMMEDIATELY, 0, static_cast<DWORD>(size),
                    static_cast<DWORD>(size >> 32), &place) != FALSE;
}

template <typename Visit>
FileResult<void> find_files(const std::string& pattern, FINDEX_INFO_LEVELS level, Visit visit) {
  WIN32_FIND_DATAW entry{};
  HANDLE search =
      FindFirstFileExW(verbatim(pattern).c_str(), level, &entry, FindExSearchNameMatch, nullptr, 0);
  if (search == INVALID_HANDLE_VALUE)
    return checked(GetLastError() == ERROR_FILE_NOT_FOUND ? TRUE : FALSE);
  do {
    visit(entry);
  } while (FindNextFileW(search, &entry) != FALSE);
  FindClose(search);
  return {};
}

DWORD rights_for(FileAccess access) {
  return FILE_READ_ATTRIBUTES | (access.read ? GENERIC_READ : 0) |
         (access.write ? GENERIC_WRITE : 0);
}

}  // namespace

FileResult<File> File::open(const std::string& path, FileAccess access, FileAccess denied,
                            bool create) {
  const DWORD sharing = (denied.read ? 0 : FILE_SHARE_READ) | (denied.write ? 0 : FILE_SHARE_WRITE);
  const DWORD flags = create ? FILE_FLAG_OPEN_REPARSE_POINT : FILE_ATTRIBUTE_NORMAL;
  HANDLE handle = CreateFileW(verbatim(path).c_str(), rights_for(access), sharing, nullptr,
                              create ? CREATE_NEW : OPEN_EXISTING, flags, nullptr);
  if (handle == INVALID_HANDLE_VALUE) return last_file_error();
  return File(std::bit_cast<intptr_t>(handle), access);
}

// The sharing mode of a handle is fixed, so another takes its place.
void File::set_pinned(bool pinned) {
  const DWORD sharing = pinned ? share_everything & ~DWORD{FILE_SHARE_DELETE} : share_everything;
  HANDLE handle = ReOpenFile(as_handle(handle_), rights_for(access_), sharing, 0);
  if (handle == INVALID_HANDLE_VALUE) return;
  for (const ByteRange range : locks_) drop_lock(range);
  CloseHandle(as_handle(std::exchange(handle_, std::bit_cast<intptr_t>(handle))));
  std::erase_if(locks_, [&](ByteRange range) { return !take_lock(range); });
}

// Windows replaces no file that is open, and only an administrator can give a file away.
bool File::take_place_of(File& /*original*/) { return false; }

File::~File() {
  if (handle_ != no_handle) CloseHandle(as_handle(handle_));
}

FileResult<size_t> File::read(uint64_t offset, std::span<uint8_t> bytes) {
  if (is_locked_by_another({offset, offset + bytes.size()})) return FileError::locked;
  OVERLAPPED place = at_offset(offset);
  DWORD count = 0;
  if (ReadFile(as_handle(handle_), bytes.data(), static_cast<DWORD>(bytes.size()), &count,
               &place) == FALSE &&
      GetLastError() != ERROR_HANDLE_EOF) {
    return last_file_error();
  }
  return size_t{count};
}

FileResult<size_t> File::write(uint64_t offset, std::span<const uint8_t> bytes) {
  if (is_locked_by_another({offset, offset + bytes.size()})) return FileError::locked;
  OVERLAPPED place = at_offset(offset);
  DWORD count = 0;
  const auto done = checked(WriteFile(as_handle(handle_), bytes.data(),
                                      static_cast<DWORD>(bytes.size()), &count, &place));
  if (!done && done.error() != FileError::full) return done.error();
  return size_t{count};
}

FileResult<void> File::resize(uint64_t size) {
  FILE_END_OF_FILE_INFO end{{.QuadPart = static_cast<int64_t>(size)}};
  return checked(
      SetFileInformationByHandle(as_handle(handle_), FileEndOfFileInfo, &end, sizeof(end)));
}

FileResult<FileInfo> File::info() const { return describe_handle(as_handle(handle_)); }

// DOS sets the time through a handle that is open only for reading, too.
FileResult<void> File::set_times(FileTimes times) {
  if (set_handle_times(as_handle(handle_), times)) return {};
  const auto path = final_path(as_handle(handle_));
  if (!path) return FileError::denied;
  return set_file_times(*path, times);
}

FileResult<void> File::flush() { return checked(FlushFileBuffers(as_handle(handle_))); }

bool File::take_lock(ByteRange range) {
  return lock_range(as_handle(handle_), range, LOCKFILE_EXCLUSIVE_LOCK);
}

void File::drop_lock(ByteRange range) {
  OVERLAPPED place = at_offset(range.start);
  const uint64_t size = range.end - range.start;
  UnlockFileEx(as_handle(handle_), 0, static_cast<DWORD>(size), static_cast<DWORD>(size >> 32),
               &place);
}

bool File::is_locked_by_another(ByteRange range) {
  if (!runs_on_wine()) return false;
  const auto is_taken = [&](ByteRange gap) {
    if (gap.start >= gap.end) return false;
    if (!lock_range(as_handle(handle_), gap, 0)) return GetLastError() == ERROR_LOCK_VIOLATION;
    drop_lock(gap);
    return false;
  };
  for (const ByteRange own : locks_) {
    if (!own.overlaps(range)) continue;
    if (is_taken({range.start, own.start})) return true;
    range.start = own.end;
  }
  return is_taken(range);
}

std::optional<std::string> real_path(const std::filesystem::path& path) {
  const auto full = full_path({}, path);
  if (!full) return std::nullopt;
  const std::string whole = plain(full->native());
  const OwnedHandle handle = inspect(whole);
  if (!handle) return std::nullopt;
  std::string real = final_path(handle.get()).value_or(whole);
  if (real.ends_with('/') && !real.ends_with(":/")) real.pop_back();
  return real;
}

FileResult<FileInfo> file_info(const std::string& path, const std::string& root) {
  const OwnedHandle handle = inspect(path);
  if (!handle) return last_file_error();
  const bool may_be_link = runs_on_wine() || (GetFileAttributesW(verbatim(path).c_str()) &
                                              FILE_ATTRIBUTE_REPARSE_POINT) != 0;
  if (GetFileType(handle.get()) != FILE_TYPE_DISK ||
      (may_be_link && !root.empty() && !lies_within(handle.get(), root))) {
    return FileError::denied;
  }
  return describe_handle(handle.get());
}

FileResult<std::vector<std::string>> list_folder(const std::string& path) {
  std::vector<std::string> names;
  const auto listed = find_files(path + (path.ends_with('/') ? "*" : "/*"), FindExInfoBasic,
                                 [&](const WIN32_FIND_DATAW& entry) {
                                   const std::wstring_view name = entry.cFileName;
                                   if (name != L"." && name != L"..")
                                     names.push_back(to_utf8(name));
                                 });
  if (!listed) return listed.error();
  return names;
}

std::map<std::string, std::string> short_names(const std::string& path) {
  std::map<std::string, std::string> names;
  static_cast<void>(find_files(path, FindExInfoStandard, [&](const WIN32_FIND_DATAW& entry) {
    if (entry.cAlternateFileName[0] != 0) {
      names.emplace(to_utf8(entry.cFileName), to_utf8(entry.cAlternateFileName));
    }
  }));
  return names;
}

FileResult<FolderVersion> folder_version(const std::string& path) {
  const OwnedHandle handle = inspect(path);
  FILETIME changed{};
  if (!handle || GetFileTime(handle.get(), nullptr, nullptr, &changed) == FALSE) {
    return last_file_error();
  }
  FILETIME now{};
  GetSystemTimeAsFileTime(&now);
  // FAT does not stamp a folder when its names change, so a coarse stamp is never trusted.
  const auto stamp = std::bit_cast<int64_t>(changed);
  const bool is_fine = stamp % (file_ticks_per_second / 100) != 0;
  const int64_t age = std::abs(std::bit_cast<int64_t>(now) - stamp);
  return FolderVersion{stamp, is_fine && age > file_ticks_per_second / 20};
}

FileResult<DiskSpace> disk_space(const std::string& path) {
  ULARGE_INTEGER free{};
  ULARGE_INTEGER total{};
  if (GetDiskFreeSpaceExW(verbatim(path.ends_with('/') ? path : path + '/').c_str(), &free, &total,
                          nullptr) == FALSE) {
    return last_file_error();
  }
  return DiskSpace{total.QuadPart, free.QuadPart};
}

FileResult<void> make_folder(const std::string& path) {
  return checked(CreateDirectoryW(verbatim(path).c_str(), nullptr));
}

FileResult<void> remove_folder(const std::string& path) {
  return checked(RemoveDirectoryW(verbatim(path).c_str()));
}

FileResult<void> check_unpinned(const std::string& path) {
  if (!inspect(path, DELETE) && GetLastError() == ERROR_SHARING_VIOLATION) return FileError::in_use;
  return {};
}

FileResult<void> remove_file(const std::string& path) {
  return checked(DeleteFileW(verbatim(path).c_str()));
}

FileResult<void> rename_file(const std::string& from, const std::string& to) {
  const std::wstring source = verbatim(from);
  const std::wstring target = verbatim(to);
  if (!runs_on_wine() || lstrcmpiW(source.c_str(), target.c_str()) != 0) {
    return checked(MoveFileExW(source.c_str(), target.c_str(), 0));
  }
  // Wine ignores a renaming that changes only the case.
  const std::wstring between = source + L".renaming";
  if (MoveFileExW(source.c_str(), between.c_str(), 0) == FALSE) return last_file_error();
  const auto done = checked(MoveFileExW(between.c_str(), target.c_str(), 0));
  if (!done) MoveFileExW(between.c_str(), source.c_str(), 0);
  return done;
}

FileResult<void> rename_file_over(const std::string& from, const std::string& to) {
  return checked(
      MoveFileExW(verbatim(from).c_str(), verbatim(to).c_str(), MOVEFILE_REPLACE_EXISTING));
}

FileResult<void> set_file_flags(const std::string& path, uint8_t flags) {
  return checked(
      SetFileAttributesW(verbatim(path).c_str(), flags == 0 ? FILE_ATTRIBUTE_NORMAL : flags));
}

FileResult<void> set_file_times(const std::string& path, FileTimes times) {
  const OwnedHandle handle = inspect(path, FILE_WRITE_ATTRIBUTES);
  if (!handle) return last_file_error();
  return set_handle_times(handle.get(), times);
}

}  // namespace dosx::platform
