#pragma once

#include <vector>

#include "dosx/dos/open_file.h"

namespace dosx::dos {

// SHARE refuses to delete or rename a file that is open, or to create it anew in compatibility
// mode. The host does the refusing, for every process. But SHARE lets a machine do so to its own
// files of compatibility mode, and this keeps track of those.
class CompatibilityFiles {
 public:
  void add(const std::shared_ptr<HostFile>& file) {
    std::erase_if(files_, [](const auto& each) { return each.expired(); });
    files_.push_back(file);
  }

  // Does `change` to the file of that identity, with none of these in its way.
  template <typename Change>
  platform::FileResult<void> despite(uint64_t identity, Change change) const {
    const platform::FileResult<void> first = change();
    if (first || first.error() != platform::FileError::in_use) return first;
    std::vector<std::shared_ptr<HostFile>> own;
    for (const auto& each : files_) {
      const std::shared_ptr<HostFile> file = each.lock();
      const auto info = file ? file->info() : Error::invalid_handle;
      if (info && info->identity == identity) own.push_back(file);
    }
    if (own.empty()) return first;
    for (const auto& file : own) file->set_pinned(false);
    const platform::FileResult<void> second = change();
    for (const auto& file : own) file->set_pinned(true);
    return second;
  }

 private:
  std::vector<std::weak_ptr<HostFile>> files_;
};

}  // namespace dosx::dos
