#include "dosx/platform/files.h"

#include <algorithm>
#include <utility>

namespace dosx::platform {

File::File(File&& other) noexcept
    : handle_(std::exchange(other.handle_, no_handle)),
      access_(other.access_),
      locks_(std::move(other.locks_)) {}

FileResult<void> File::lock(ByteRange range) {
  constexpr size_t most_locks = 4096;
  if (range.start == range.end) return {};
  if (locks_.size() == most_locks) return FileError::too_many;
  const auto overlaps = [&](ByteRange held) { return held.overlaps(range); };
  if (std::any_of(locks_.begin(), locks_.end(), overlaps) || !take_lock(range)) {
    return FileError::locked;
  }
  const auto follows = [&](ByteRange held) { return held.start > range.start; };
  locks_.insert(std::find_if(locks_.begin(), locks_.end(), follows), range);
  return {};
}

FileResult<void> File::unlock(ByteRange range) {
  if (range.start == range.end) return {};
  if (std::erase(locks_, range) == 0) return FileError::locked;
  drop_lock(range);
  return {};
}

std::optional<std::string> path_within(const std::string& path, const std::string& root) {
  if (path == root) return "";
  const std::string prefix = root.ends_with('/') ? root : root + '/';
  if (!path.starts_with(prefix)) return std::nullopt;
  return path.substr(prefix.size());
}

}  // namespace dosx::platform
