#pragma once

#include "dosx/dos/kernel.h"

namespace dosx::krnl16 {

// Where programs, libraries and OpenFile's files are looked for. Text is in DOS's code page.
class SearchPath {
 public:
  struct Found {
    std::string dos_path;
    std::filesystem::path host_path;
  };

  // `program` is the full path of the first one.
  SearchPath(dos::Kernel& dos, const config::Settings& settings, std::string_view program);

  const std::string& windows_folder() const { return windows_folder_; }
  const std::string& system_folder() const { return system_folder_; }

  // A name with no folder is tried in the current one, in Windows' two, beside `program`, and along
  // PATH.
  std::optional<Found> find(std::string_view name, std::string_view program) const;
  std::optional<Found> find_exactly(std::string_view path) const;
  // Of the library that an import table names.
  std::optional<Found> find_library(const std::string& module, std::string_view program) const;

 private:
  dos::Kernel& dos_;
  std::string windows_folder_;
  std::string system_folder_;
  std::string path_;
};

// Without the last separator, unless it is a root.
std::string folder_of(std::string_view path);
// The parts of a list such as PATH.
std::vector<std::string> split_list(std::string_view list);

}  // namespace dosx::krnl16
