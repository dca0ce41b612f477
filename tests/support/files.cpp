#include "tests/support/files.h"

#include <fstream>
#include <random>
#include <sstream>

namespace dosx::test {

namespace fs = std::filesystem;

TempFolder::TempFolder() {
  std::random_device random;
  do {
    path_ = fs::temp_directory_path() / ("dosx-test-" + std::to_string(random()));
  } while (!fs::create_directory(path_));
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string read_file(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

void write_file(const fs::path& path, std::string_view bytes) {
  fs::create_directories(path.parent_path());
  std::ofstream file(path, std::ios::binary);
  file << bytes << std::flush;
  if (!file) throw std::runtime_error("cannot write " + path.string());
}

fs::path guest_path(std::string_view name) { return build_path("guests") / name; }

fs::path build_path(std::string_view name) { return fs::path(DOSX_BINARY_DIR) / name; }

fs::path source_path(std::string_view name) { return fs::path(DOSX_SOURCE_DIR) / name; }

}  // namespace dosx::test
