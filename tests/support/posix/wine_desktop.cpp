#include "tests/support/wine_desktop.h"

#include <fmt/core.h>

namespace dosx::test {

WineDesktop::WineDesktop(std::filesystem::path folder)
    : folder_(std::move(folder)),
      server_(
          {"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "640x480x24"},
          folder_) {
  if (!eventually([&] { return server_.output_so_far().ends_with('\n'); })) {
    throw std::runtime_error("Xvfb did not start");
  }
  display_ = fmt::format("DISPLAY=:{}", std::stoi(server_.output_so_far()));
}

WineDesktop::~WineDesktop() {
  // Only a server that is asked to end removes its socket.
  server_.terminate();
  try {
    server_.wait();
  } catch (...) {
    // The server has ended by then, and only its output is lost.
  }
}

void WineDesktop::start(const std::string& arguments, const std::string& debug) {
  start_command(fmt::format("\"{}\" {}", windows_path(dosx_command({}).back()), arguments),
                {"WINEDEBUG=" + debug});
}

void WineDesktop::start_command(const std::string& line, std::vector<std::string> variables) {
  // Explorer passes on neither streams nor an exit status.
  write_file(streams_ / "status", "");
  write_file(streams_ / "run.bat", fmt::format("@{0} <nul >\"{1}\\output\" 2>\"{1}\\error\"\r\n"
                                               "@echo %errorlevel% >\"{1}\\status\"\r\n",
                                               line, windows_path(streams_.path())));
  std::vector<std::string> command = std::move(variables);
  command.insert(command.begin(), {"env", display_});
  command.insert(command.end(), {"wine", "explorer",
                                 "/desktop=" + streams_.path().filename().string() + ",640x480",
                                 "cmd", "/c", windows_path(streams_ / "run.bat")});
  shell_.emplace(command, folder_);
}

bool WineDesktop::has_ended() const { return read_file(streams_ / "status").ends_with('\n'); }

Finished WineDesktop::wait() {
  if (!eventually([&] { return has_ended(); })) throw std::runtime_error("dosx.exe did not end");
  return {std::stoi(read_file(streams_ / "status")), read_file(streams_ / "output"),
          read_file(streams_ / "error")};
}

void WineDesktop::xdotool(std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(), {"env", display_, "xdotool"});
  Process(arguments, folder_).wait();
}

}  // namespace dosx::test
