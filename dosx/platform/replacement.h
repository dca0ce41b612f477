#pragma once

#include "dosx/platform/files.h"

namespace dosx::platform {

// Writes a draft beside the file and renames it into place, so that a failure or a kill leaves
// the old contents whole. The file need not exist. A link is followed, and the flags are kept.
FileResult<void> replace_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace dosx::platform
