#include "dosx/platform/streams.h"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <csignal>

namespace dosx::platform {
namespace {

class PosixStreams final : public Streams {
 public:
  PosixStreams() {
    // Either would end the process with the terminal still raw. The failed write says enough.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < is_file_.size(); ++i) {
      struct stat status {};
      is_file_[i] = fstat(static_cast<int>(i), &status) == 0 && S_ISREG(status.st_mode);
    }
  }

  bool is_terminal(Standard stream) override { return isatty(static_cast<int>(stream)) != 0; }

  std::optional<size_t> read(std::span<uint8_t> bytes, Duration patience) override {
    if (!is_ready(Standard::input, POLLIN, patience)) return std::nullopt;
    const ssize_t count = ::read(STDIN_FILENO, bytes.data(), bytes.size());
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) return std::nullopt;
    return static_cast<size_t>(std::max<ssize_t>(count, 0));
  }

  Written write(Standard stream, std::span<const uint8_t> bytes, Duration patience) override {
    Written written;
    while (written.count < bytes.size() && is_ready(stream, POLLOUT, patience)) {
      // A pipe that polls as writable takes only this much without blocking.
      const size_t most = is_file(stream) ? SIZE_MAX : PIPE_BUF;
      const ssize_t count = ::write(static_cast<int>(stream), &bytes[written.count],
                                    std::min(bytes.size() - written.count, most));
      if (count < 0) {
        if (errno == EAGAIN || errno == EINTR) break;
        written.fault = errno == EPIPE ? Written::Fault::closed : Written::Fault::full;
        break;
      }
      written.count += static_cast<size_t>(count);
    }
    return written;
  }

  std::optional<uint64_t> seek(Standard stream, int64_t offset, Origin origin) override {
    if (!is_file(stream)) return std::nullopt;
    const int whence = std::array{SEEK_SET, SEEK_CUR, SEEK_END}[static_cast<size_t>(origin)];
    const off_t position = lseek(static_cast<int>(stream), offset, whence);
    if (position < 0) return std::nullopt;
    return position;
  }

 private:
  bool is_file(Standard stream) const { return is_file_[static_cast<size_t>(stream)]; }

  bool is_ready(Standard stream, short event, Duration patience) const {
    pollfd request{.fd = static_cast<int>(stream), .events = event};
    const auto wait = std::chrono::ceil<std::chrono::milliseconds>(patience);
    return is_file(stream) || poll(&request, 1, static_cast<int>(wait.count())) > 0;
  }

  std::array<bool, 3> is_file_{};
};

}  // namespace

std::unique_ptr<Streams> host_streams() { return std::make_unique<PosixStreams>(); }

}  // namespace dosx::platform
