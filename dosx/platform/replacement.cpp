#include "dosx/platform/replacement.h"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <thread>

#include "dosx/platform/paths.h"
#include "dosx/platform/process.h"

namespace dosx::platform {
namespace {

using namespace std::chrono_literals;

// Far beyond any DOS offset, so that it binds only the functions here.
constexpr ByteRange editing_lock{uint64_t{1} << 61, (uint64_t{1} << 61) + 1};

// A draft is named after its file, with this and eight hexadecimal digits.
constexpr std::string_view draft_mark = ".dosx-";
constexpr size_t draft_digits = 8;

FileResult<File> open_locked(const std::string& path, bool writes) {
  const auto start = std::chrono::steady_clock::now();
  std::minstd_rand random(static_cast<uint32_t>(start.time_since_epoch().count()));
  for (;;) {
    if (auto file = File::open(path, {.read = true, .write = writes}, {}, false); !file) {
      // Another's draft may have taken its place just now.
      if (file.error() != FileError::not_found || !real_path(to_path(path))) return file.error();
    } else if (file->lock(editing_lock)) {
      return file;
    }
    if (std::chrono::steady_clock::now() - start > 30s) return FileError::locked;
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 2000));
  }
}

FileResult<std::string> read_contents(File& file, size_t limit) {
  const auto info = file.info();
  if (!info) return info.error();
  if (info->size > limit) return FileError::too_large;
  std::string bytes(info->size, '\0');
  const auto count = file.read(0, {reinterpret_cast<uint8_t*>(bytes.data()), bytes.size()});
  if (!count) return count.error();
  bytes.resize(*count);
  return bytes;
}

FileResult<void> write_fully(File& file, size_t offset, std::string_view bytes) {
  if (bytes.empty()) return {};
  const auto count =
      file.write(offset, {reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()});
  if (!count) return count.error();
  if (*count < bytes.size()) return FileError::full;
  return {};
}

bool is_draft(std::string_view name) {
  const size_t mark = name.rfind(draft_mark);
  const size_t digits = mark + draft_mark.size();
  return mark != std::string_view::npos && name.size() == digits + draft_digits &&
         name.find_first_not_of("0123456789abcdef", digits) == std::string_view::npos;
}

// A draft that is still being written is pinned, so only those of killed processes go.
void remove_stale_drafts(const std::string& path) {
  const std::string folder = path.substr(0, path.rfind('/') + 1);
  const auto names = list_folder(folder);
  if (!names) return;
  for (const std::string& name : *names) {
    if (is_draft(name)) static_cast<void>(remove_file(folder + name));
  }
}

bool replace_with_draft(const std::string& path, File& original, std::string_view bytes) {
  const std::string name = fmt::format("{}{}{:08x}", path, draft_mark, std::random_device()());
  {
    auto draft = File::open(name, {.write = true}, {}, true);
    if (!draft) return false;
    if (draft->take_place_of(original) && write_fully(*draft, 0, bytes) &&
        rename_file_over(name, path)) {
      return true;
    }
  }
  static_cast<void>(remove_file(name));
  return false;
}

// Only what differs is written, so cutting a file short works on a full disk.
FileResult<void> overwrite(File& file, std::string_view before, std::string_view after) {
  const auto same = static_cast<size_t>(std::ranges::mismatch(before, after).in1 - before.begin());
  auto done = write_fully(file, same, after.substr(same));
  if (done && after.size() < before.size()) done = file.resize(after.size());
  if (done) return {};
  static_cast<void>(file.resize(before.size()));
  static_cast<void>(write_fully(file, same, before.substr(same)));
  return done;
}

FileResult<void> edit_existing(const std::string& path, size_t limit, const Edit& edit) {
  auto file = open_locked(path, true);
  if (!file) return file.error();
  const auto before = read_contents(*file, limit);
  if (!before) return before.error();
  const std::optional<std::string> after = edit(*before);
  if (!after) return FileError::denied;
  if (*after == *before) return {};
  remove_stale_drafts(path);
  if (replace_with_draft(path, *file, *after)) return {};
  return overwrite(*file, *before, *after);
}

}  // namespace

FileResult<std::string> read_whole_file(const std::string& path, size_t limit) {
  auto file = open_locked(path, false);
  if (!file) return file.error();
  return read_contents(*file, limit);
}

FileResult<void> edit_file(const std::string& path, size_t limit, const Edit& edit) {
  if (const auto real = real_path(to_path(path))) return edit_existing(*real, limit, edit);
  // An empty file is made first, so that there is something to lock.
  const std::optional<std::string> first = edit("");
  if (!first) return FileError::denied;
  if (first->empty()) return {};
  bool is_ours = true;
  if (const auto made = File::open(path, {.write = true}, {}, true); !made) {
    // Another process has made it first, or has already put its draft in the place of ours.
    const FileError error = made.error();
    if (error != FileError::exists && error != FileError::in_use && error != FileError::not_found) {
      return error;
    }
    is_ours = false;
  }
  const auto real = real_path(to_path(path));
  if (!real) return FileError::not_found;
  const auto done = edit_existing(*real, limit, edit);
  if (!done && is_ours && read_whole_file(*real, 0)) static_cast<void>(remove_file(*real));
  return done;
}

FileResult<void> replace_file(const std::filesystem::path& path, std::string_view bytes) {
  const auto folder = real_path(full_path(".", path).value_or(path).parent_path());
  if (!folder) return FileError::not_found;
  const std::string whole =
      *folder + (folder->ends_with('/') ? "" : "/") + to_utf8(path.filename());
  if (bytes.empty()) static_cast<void>(File::open(whole, {.write = true}, {}, true));
  return edit_file(whole, SIZE_MAX, [&](const std::string&) { return std::string(bytes); });
}

}  // namespace dosx::platform
