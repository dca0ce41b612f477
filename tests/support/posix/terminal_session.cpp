#include "tests/support/terminal_session.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "tests/support/process.h"

namespace dosx::test {

TerminalSession::TerminalSession(const std::vector<std::string>& command,
                                 const std::filesystem::path& folder)
    : master_(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)) {
  if (master_ < 0 || unlockpt(master_) != 0) throw std::runtime_error("cannot make a terminal");
  slave_ = open(ptsname(master_), O_RDWR | O_NOCTTY | O_CLOEXEC);
  const winsize size{25, 80};
  ioctl(master_, TIOCSWINSZ, &size);
  id_ = start_child(command, folder, [&] {
    ioctl(slave_, TIOCSCTTY, 0);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(slave_, stream);
    // A test that runs in the background has these ignored.
    for (const int number : {SIGINT, SIGQUIT, SIGTERM, SIGHUP}) std::signal(number, SIG_DFL);
    const rlimit no_dump{};
    setrlimit(RLIMIT_CORE, &no_dump);
  });
}

TerminalSession::~TerminalSession() {
  if (id_ != 0 && kill(id_, SIGKILL) == 0) waitpid(id_, nullptr, 0);
  close(master_);
  close(slave_);
}

void TerminalSession::gather() {
  std::array<char, 4096> bytes;
  for (pollfd request{.fd = master_, .events = POLLIN}; poll(&request, 1, 0) > 0;) {
    const ssize_t count = read(master_, bytes.data(), bytes.size());
    if (count <= 0) break;
    output.append(bytes.data(), static_cast<size_t>(count));
  }
  // Wine hides and shows the cursor around each character that is written alone.
  for (const std::string_view code : {"\033[?25l", "\033[?25h"}) {
    for (size_t at = seen_; (at = output.find(code, at)) != std::string::npos;)
      output.erase(at, code.size());
  }
}

bool TerminalSession::expect(std::string_view text) {
  return eventually([&] {
    gather();
    const size_t found = output.find(text, seen_);
    if (found != std::string::npos) seen_ = found + text.size();
    return found != std::string::npos;
  });
}

bool TerminalSession::expect_raw() {
  return eventually([&] { return !is_cooked(); });
}

void TerminalSession::type(std::string_view bytes) const {
  if (write(master_, bytes.data(), bytes.size()) < 0) throw std::runtime_error("cannot type");
}

void TerminalSession::terminate() const { kill(id_, SIGTERM); }

int TerminalSession::wait() {
  int status = 0;
  const bool ended = eventually([&] {
    gather();
    return waitpid(id_, &status, WNOHANG) == id_;
  });
  if (!ended) return -1;
  id_ = 0;
  gather();
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

bool TerminalSession::is_cooked() const {
  termios modes{};
  tcgetattr(master_, &modes);
  return (modes.c_lflag & (ICANON | ECHO)) == (ICANON | ECHO);
}

}  // namespace dosx::test
