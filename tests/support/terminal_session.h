#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dosx::test {

// A command that runs as the foreground job of a new terminal of 80 by 25.
class TerminalSession {
 public:
  TerminalSession(const std::vector<std::string>& command, const std::filesystem::path& folder);
  ~TerminalSession();
  TerminalSession(const TerminalSession&) = delete;
  TerminalSession& operator=(const TerminalSession&) = delete;

  // Reads the output until `text` comes, for a minute at most. A later call looks after it.
  bool expect(std::string_view text);
  // Waits, as long, for the command to take keys one by one.
  bool expect_raw();
  void type(std::string_view bytes) const;
  void terminate() const;
  // The exit status, or 128 and the number of a signal.
  int wait();
  // Whether the terminal echoes and gathers lines, as it did at first.
  bool is_cooked() const;

  std::string output;

 private:
  void gather();

  int master_;
  int slave_;
  int id_;
  size_t seen_ = 0;
};

}  // namespace dosx::test
