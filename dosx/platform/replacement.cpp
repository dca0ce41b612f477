#include "dosx/platform/replacement.h"

#include <fmt/core.h>

#include <random>

#include "dosx/platform/process.h"

namespace dosx::platform {
namespace {

namespace fs = std::filesystem;

FileResult<void> write_draft(const std::string& draft, const std::string& original,
                             std::string_view bytes) {
  auto file = File::open(draft, {.write = true}, {}, true);
  if (!file) return file.error();
  std::error_code error;
  if (const fs::file_status status = fs::status(to_path(original), error); !error) {
    fs::permissions(to_path(draft), status.permissions(), error);
  }
  const auto count = file->write(0, {reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()});
  if (!count) return count.error();
  if (*count < bytes.size()) return FileError::full;
  return {};
}

}  // namespace

FileResult<void> replace_file(const fs::path& path, std::string_view bytes) {
  std::error_code error;
  const auto folder = real_path(fs::absolute(path, error).parent_path());
  if (!folder) return FileError::not_found;
  const std::string target = real_path(path).value_or(
      *folder + (folder->ends_with('/') ? "" : "/") + to_utf8(path.filename()));
  const std::string draft = fmt::format("{}.dosx-{:08x}", target, std::random_device()());
  const auto before = file_info(target, target);
  auto done = write_draft(draft, target, bytes);
  if (done) done = rename_file_over(draft, target);
  if (!done && done.error() != FileError::exists) static_cast<void>(remove_file(draft));
  if (done && before) static_cast<void>(set_file_flags(target, before->flags | file_flag::archive));
  return done;
}

}  // namespace dosx::platform
