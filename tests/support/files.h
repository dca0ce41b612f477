#pragma once

#include <filesystem>
#include <string>

namespace dosx::test {

// A new folder that goes away with the object.
class TempFolder {
 public:
  TempFolder();
  ~TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

// Both throw on failure. Writing makes the folders on the way.
std::string read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view bytes);

// The program assembled from tests/guests/NAME.asm, for a NAME such as "dos/exec.com".
std::filesystem::path guest_path(std::string_view name);
std::filesystem::path build_path(std::string_view name);
std::filesystem::path source_path(std::string_view name);

}  // namespace dosx::test
