#pragma once

#include "tests/support/process.h"

namespace dosx::test {

// A Wine desktop on an X server of its own, for one run of dosx.exe. The Wine server that all tests
// share has no display, and each of its desktops may have another.
class WineDesktop {
 public:
  explicit WineDesktop(std::filesystem::path folder);
  ~WineDesktop();
  WineDesktop(const WineDesktop&) = delete;
  WineDesktop& operator=(const WineDesktop&) = delete;

  // `arguments` are as a batch file would have them, and `debug` is for WINEDEBUG.
  void start(const std::string& arguments, const std::string& debug = "-all");
  // Any program, with these NAME=VALUE in its environment.
  void start_command(const std::string& line, std::vector<std::string> variables);
  bool has_ended() const;
  Finished wait();
  void xdotool(std::vector<std::string> arguments) const;

 private:
  std::filesystem::path folder_;
  TempFolder streams_;
  Process server_;
  std::string display_;
  std::optional<Process> shell_;
};

}  // namespace dosx::test
