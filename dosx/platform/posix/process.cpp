#include "dosx/platform/process.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

namespace dosx::platform {
namespace {

// The XDG specification has relative paths ignored.
std::optional<std::filesystem::path> absolute_path_in(const char* variable) {
  const char* value = std::getenv(variable);
  if (value == nullptr || value[0] != '/') return std::nullopt;
  return value;
}

}  // namespace

std::vector<std::string> process_arguments(int argc, const char* const* argv) {
  if (argc < 1) return {};
  return {argv + 1, argv + argc};
}

std::optional<std::filesystem::path> home_folder() { return absolute_path_in("HOME"); }

std::optional<std::filesystem::path> user_config_folder() {
  if (const auto folder = absolute_path_in("XDG_CONFIG_HOME")) return *folder / "dosx";
  if (const auto home = home_folder()) return *home / ".config" / "dosx";
  return std::nullopt;
}

std::filesystem::path to_path(std::string_view utf8) { return utf8; }

std::string to_utf8(const std::filesystem::path& path) { return path.native(); }

void reserve_standard_streams() {
  // Each opening takes the lowest number that is free.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

bool write_text(Output output, std::string_view utf8) {
  const int descriptor = output == Output::standard ? STDOUT_FILENO : STDERR_FILENO;
  while (!utf8.empty()) {
    const ssize_t written = ::write(descriptor, utf8.data(), utf8.size());
    if (written >= 0) {
      utf8.remove_prefix(static_cast<size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd writable{.fd = descriptor, .events = POLLOUT};
      ::poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

void exit_on_system_fault(uint8_t /*status*/) {}

}  // namespace dosx::platform
