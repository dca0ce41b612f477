#pragma once

#include <filesystem>
#include <optional>

namespace dosx::platform {

// `path` as seen from `folder`: absolute, with no "." or ".." and no final separator. It need not
// exist. Unlike MinGW's std::filesystem, this keeps \\server\share whole.
std::optional<std::filesystem::path> full_path(const std::filesystem::path& folder,
                                               const std::filesystem::path& path);

// Whether the last name is a symbolic link or a junction. MinGW's std::filesystem sees neither.
bool is_link(const std::filesystem::path& path);

}  // namespace dosx::platform
