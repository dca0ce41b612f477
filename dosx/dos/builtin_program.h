#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace dosx::dos {

// A program that is part of dosx. Guests find it as a file where the disk has none of its name: at
// `path` if that is a full one, and in every folder that holds one of `companions`.
struct BuiltinProgram {
  std::string path;
  std::vector<uint8_t> image;  // A COM or MZ file.
  std::vector<std::string> companions;
  // Whether EXEC of its name loads it whatever the disk holds: beside a companion, or if it has
  // none, in any folder.
  bool overrides_disk = true;
  // An installer deletes a file before it copies its own, and stops at one that is read-only.
  bool is_read_only = false;
};

}  // namespace dosx::dos
