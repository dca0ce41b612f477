#pragma once

#include <optional>
#include <string>

#include "dosx/platform/files.h"

namespace dosx::platform {

// A host folder for one machine's temporary files, made when it is first wanted and removed with
// the object. DOS programs believe that they are alone, so they all choose the same names.
class ScratchFolder {
 public:
  ScratchFolder() = default;
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  // False if the host has no place for it. It also removes the folders of killed processes.
  bool make();
  // Empty until it has been made.
  const std::string& path() const { return path_; }

 private:
  std::string outer_;  // Holds the folder, and a file that stays open to show that it is in use.
  std::optional<File> lease_;
  std::string path_;
};

}  // namespace dosx::platform
