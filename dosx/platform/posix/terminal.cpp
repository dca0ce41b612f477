#include "dosx/platform/terminal.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <deque>

#include "dosx/platform/escape_sequences.h"
#include "dosx/platform/posix/signals.h"

namespace dosx::platform {
namespace {

// What must be undone. A signal handler can reach only static storage.
struct TerminalChanges {
  int descriptor = -1;
  termios original{};
  std::atomic<bool> raw = false;
  std::atomic<bool> full_screen = false;
  std::atomic<bool> interrupted = false;

  static TerminalChanges& instance() {
    static TerminalChanges changes;
    return changes;
  }

  void send(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
      pollfd request{.fd = descriptor, .events = POLLOUT};
      if (count < 0 && errno != EINTR && (errno != EAGAIN || poll(&request, 1, -1) < 0)) return;
      if (count > 0) bytes.remove_prefix(static_cast<size_t>(count));
    }
  }
  bool is_foreground() const {
    // A terminal that does not control the process has no job to give way to.
    const pid_t group = tcgetpgrp(descriptor);
    return group <= 0 || group == getpgrp();
  }
  void leave_screen() {
    if (full_screen) send(leave_full_screen);
    full_screen = false;
  }
  void leave_raw() {
    if (raw && is_foreground()) tcsetattr(descriptor, TCSANOW, &original);
    raw = false;
  }
};

void restore_and_obey(int number) {
  const int error = errno;
  TerminalChanges::instance().leave_screen();
  TerminalChanges::instance().leave_raw();
  obey_signal(number);
  // Only a stop comes back. The next calls to listen() and show() then take the terminal again.
  set_handler(number, restore_and_obey);
  errno = error;
}

void note_interrupt(int number) {
  // The first is still untaken, so the machine itself is held up.
  if (TerminalChanges::instance().interrupted.exchange(true)) restore_and_obey(number);
}

class PosixTerminal final : public Terminal {
 public:
  explicit PosixTerminal(int stream) : changes_(TerminalChanges::instance()) {
    // The stream may be open in one direction only.
    const bool both_ways = (fcntl(stream, F_GETFL) & O_ACCMODE) == O_RDWR;
    const char* const name = both_ways ? nullptr : ttyname(stream);
    if (name != nullptr) reopened_ = open(name, O_RDWR | O_NOCTTY | O_CLOEXEC);
    changes_.descriptor = reopened_ >= 0 ? reopened_ : stream;
    for (const int number : ending_signals) set_handler(number, restore_and_obey);
    set_handler(SIGTSTP, restore_and_obey);
    set_handler(SIGINT, note_interrupt);
  }

  ~PosixTerminal() override {
    changes_.leave_screen();
    changes_.leave_raw();
    set_handler(SIGINT, SIG_DFL);
    if (reopened_ >= 0) close(reopened_);
    if (ends_interrupted_) raise(SIGINT);
  }

  void write(std::string_view utf8) override { changes_.send(utf8); }
  void clear() override { write(clear_screen); }
  bool is_foreground() override { return changes_.is_foreground(); }
  bool take_interrupt() override { return changes_.interrupted.exchange(false); }
  void end_as_interrupted() override { ends_interrupted_ = true; }

  void listen(bool on) override {
    if (!on || !is_foreground()) return changes_.leave_raw();
    if (changes_.raw || tcgetattr(changes_.descriptor, &changes_.original) != 0) return;
    termios modes = changes_.original;
    modes.c_lflag &= ~tcflag_t{ICANON | ECHO | IEXTEN};
    modes.c_iflag &= ~tcflag_t{ICRNL | INLCR | IGNCR | IXON | ISTRIP};
    modes.c_cc[VMIN] = 0;
    modes.c_cc[VTIME] = 0;
    // The quit character stays, as the way out of any guest.
    modes.c_cc[VINTR] = _POSIX_VDISABLE;
    modes.c_cc[VSUSP] = _POSIX_VDISABLE;
    changes_.raw = true;
    tcsetattr(changes_.descriptor, TCSANOW, &modes);
  }

  std::optional<TerminalInput> read() override {
    constexpr std::chrono::milliseconds escape_patience(30);
    const auto now = std::chrono::steady_clock::now();
    for (char byte = 0;
         ready_.empty() && changes_.raw && ::read(changes_.descriptor, &byte, 1) == 1;) {
      keep(decoder_.take(byte));
      last_byte_ = now;
    }
    if (decoder_.is_waiting() && now - last_byte_ > escape_patience) keep(decoder_.flush());
    if (ready_.empty()) return std::nullopt;
    TerminalInput input = ready_.front();
    ready_.pop_front();
    if (auto* const move = std::get_if<PointerMove>(&input)) move->y += painter_.first_row();
    return input;
  }

  void show(const TerminalPicture& picture) override {
    if (!is_foreground()) return;
    if (!changes_.full_screen.exchange(true)) {
      write(enter_full_screen);
      painter_ = {};
    }
    winsize size{};
    const bool known = ioctl(changes_.descriptor, TIOCGWINSZ, &size) == 0 && size.ws_row != 0;
    write(painter_.paint(picture, known ? Size{size.ws_col, size.ws_row} : picture.size));
  }

  void hide() override { changes_.leave_screen(); }

 private:
  void keep(const std::vector<TerminalInput>& inputs) {
    ready_.insert(ready_.end(), inputs.begin(), inputs.end());
  }

  TerminalChanges& changes_;
  int reopened_ = -1;
  bool ends_interrupted_ = false;
  InputDecoder decoder_;
  std::deque<TerminalInput> ready_;
  std::chrono::steady_clock::time_point last_byte_;
  Painter painter_;
};

}  // namespace

std::unique_ptr<Terminal> open_terminal() {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO, STDIN_FILENO}) {
    if (isatty(stream) != 0) return std::make_unique<PosixTerminal>(stream);
  }
  return nullptr;
}

}  // namespace dosx::platform
