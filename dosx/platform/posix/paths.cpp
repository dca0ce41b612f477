#include "dosx/platform/paths.h"

namespace dosx::platform {

std::optional<std::filesystem::path> full_path(const std::filesystem::path& folder,
                                               const std::filesystem::path& path) {
  std::error_code error;
  // If the folder was reached through a link, ".." is not where its name suggests.
  const auto start =
      path.is_absolute() ? path : std::filesystem::canonical(folder.empty() ? "." : folder, error);
  if (error) return std::nullopt;
  const std::filesystem::path full = (start / path).lexically_normal();
  return full.has_filename() ? full : full.parent_path();
}

std::optional<std::filesystem::path> canonical_path(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::path whole = std::filesystem::canonical(path, error);
  return error ? std::nullopt : std::optional(std::move(whole));
}

bool is_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

bool is_link(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_symlink(path, ignored);
}

}  // namespace dosx::platform
