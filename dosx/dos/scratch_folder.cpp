#include "dosx/dos/scratch_folder.h"

#include <fmt/core.h>

#include <random>

#include "dosx/platform/files.h"
#include "dosx/platform/process.h"

namespace dosx::dos {

ScratchFolder::~ScratchFolder() {
  std::error_code error;
  if (!path_.empty()) std::filesystem::remove_all(platform::to_path(path_), error);
}

bool ScratchFolder::make() {
  namespace fs = std::filesystem;
  if (!path_.empty()) return true;
  std::error_code error;
  std::random_device random;
  const fs::path path =
      fs::temp_directory_path(error) / fmt::format("dosx-{:08x}{:08x}", random(), random());
  if (error || !fs::create_directory(path, error)) return false;
  fs::permissions(path, fs::perms::owner_all, error);
  path_ = platform::real_path(path).value_or("");
  return !path_.empty();
}

}  // namespace dosx::dos
