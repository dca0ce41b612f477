#pragma once

#include <string>

namespace dosx::dos {

// A host folder for this process's temporary files, made when it is first wanted and removed with
// the object. DOS programs believe that they are alone, so they all choose the same names.
class ScratchFolder {
 public:
  ScratchFolder() = default;
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  // False if the host has no place for it.
  bool make();
  // Empty until it has been made.
  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace dosx::dos
