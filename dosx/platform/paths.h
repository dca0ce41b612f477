#pragma once

#include <filesystem>
#include <optional>

namespace dosx::platform {

// `path` as seen from `folder`: absolute, with no "." or ".." and no final separator. It need not
// exist. Unlike MinGW's std::filesystem, this keeps \\server\share whole.
std::optional<std::filesystem::path> full_path(const std::filesystem::path& folder,
                                               const std::filesystem::path& path);

// The full path of something that exists. Linux's links are followed, and Windows' are not.
std::optional<std::filesystem::path> canonical_path(const std::filesystem::path& path);
// Unlike MinGW's, this knows the root of a share.
bool is_folder(const std::filesystem::path& path);

// Whether the last name is a symbolic link or a junction. MinGW's std::filesystem sees neither.
bool is_link(const std::filesystem::path& path);

}  // namespace dosx::platform
