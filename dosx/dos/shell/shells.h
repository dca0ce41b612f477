#pragma once

#include "dosx/dos/system.h"

namespace dosx::dos::shell {

class Shells {
 public:
  explicit Shells(System& dos)
      : path_(dos.drives.current_directory(dos.drives.current()) + "COMMAND.COM") {}
  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace dosx::dos::shell
