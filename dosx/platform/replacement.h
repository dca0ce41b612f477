#pragma once

#include <functional>

#include "dosx/platform/files.h"

// Small files that are read and written whole, such as INI files. These functions exclude each
// other, in any process, so none sees a file half written or undoes another's change.
namespace dosx::platform {

// Fails with too_large for a file of more than `limit` bytes.
FileResult<std::string> read_whole_file(const std::string& path, size_t limit);

// Gives the new contents, or nothing to refuse the change.
using Edit = std::function<std::optional<std::string>(const std::string& contents)>;

// Changes a file, which need not exist. A failure leaves the old contents, and the file keeps its
// links, owner and permissions. Where a draft renamed into place can keep those, it is written so,
// and then even a kill leaves it whole. Any other is overwritten in one call.
FileResult<void> edit_file(const std::string& path, size_t limit, const Edit& edit);
FileResult<void> replace_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace dosx::platform
