#pragma once

#include <string>

#include "config/settings.h"
#include "dosx/dos/kernel.h"

namespace dosx::windows {

inline constexpr uint16_t windows_3_1 = 0x030A;

// A standard-mode kernel file.
struct KernelFile {
  std::string path;  // A DOS path.
  bool is_286;
  uint16_t version;

  std::string folder() const { return path.substr(0, path.rfind('\\')); }
  bool is_3_0() const { return version < windows_3_1; }
};

// Chooses among the kernels in `folder`, a DOS path. The error says what is wrong there.
platform::Result<KernelFile, std::string> find_kernel(dos::Kernel& dos, std::string_view folder,
                                                      config::WindowsKernel wanted);

// Says of each INI file in `folder` that is saved in a form which Windows misreads, what to do.
std::vector<std::string> check_profiles(dos::Kernel& dos, const std::string& folder);

// Whether Windows would find something to run under this name.
bool can_find_program(dos::Kernel& dos, const std::string& windows_folder,
                      std::string_view search_path, const std::string& name);

}  // namespace dosx::windows
