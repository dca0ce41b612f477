#pragma once

#include "tests/support/files.h"

namespace dosx::fuzz {

// The folder in which a target works: a drive to write on, a read-only one, and an outside that
// guests must not reach.
class Sandbox {
 public:
  Sandbox();
  ~Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  const std::filesystem::path& root() const { return root_; }
  std::filesystem::path drive() const { return root_ / "c"; }
  std::filesystem::path read_only_drive() const { return root_ / "d"; }
  // To serve as the host's folder for temporary files.
  std::filesystem::path temporary() const { return root_ / "temporary"; }

  void empty_drive() const;
  // Gives the drive some files and folders, and links that lead out of it.
  void furnish_drive() const;
  // Whether the outside was opened or the read-only drive changed, since the last call.
  bool was_breached() const;

 private:
  test::TempFolder folder_;
  std::filesystem::path root_ = std::filesystem::canonical(folder_.path());
  int watcher_;
};

}  // namespace dosx::fuzz
