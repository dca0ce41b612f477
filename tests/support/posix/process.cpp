#include "tests/support/process.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdlib>

namespace dosx::test {

namespace fs = std::filesystem;

int start_child(const std::vector<std::string>& command, const fs::path& folder,
                const std::function<void()>& prepare) {
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  const int id = fork();
  if (id < 0) throw std::runtime_error("cannot start " + command.front());
  if (id != 0) return id;
  // Neither the developer's terminal nor the developer's own dosx.json may reach the child.
  setsid();
  setenv("XDG_CONFIG_HOME", (folder / "no-settings").c_str(), 1);
  prepare();
  if (chdir(folder.c_str()) == 0) execvp(words[0], words.data());
  std::perror(words[0]);
  _exit(EXIT_FAILURE);
}

bool eventually(const std::function<bool()>& condition) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > end) return false;
    usleep(10'000);
  }
  return true;
}

Process::Process(const std::vector<std::string>& command, const fs::path& folder,
                 std::string_view input) {
  write_file(streams_ / "input", input);
  write_file(streams_ / "output", "");
  write_file(streams_ / "error", "");
  id_ = start_child(command, folder, [this] {
    dup2(open((streams_ / "input").c_str(), O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(open((streams_ / "output").c_str(), O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
    dup2(open((streams_ / "error").c_str(), O_WRONLY | O_CLOEXEC), STDERR_FILENO);
  });
}

Process::~Process() {
  if (id_ == 0) return;
  kill();
  waitpid(id_, nullptr, 0);
}

void Process::kill() const {
  if (id_ != 0) ::kill(id_, SIGKILL);
}

void Process::terminate() const {
  if (id_ != 0) ::kill(id_, SIGTERM);
}

Finished Process::wait() {
  int status = 0;
  waitpid(id_, &status, 0);
  id_ = 0;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), output_so_far(),
          read_file(streams_ / "error")};
}

bool is_under_wine() {
  const char* target = std::getenv("DOSX_TARGET");
  return target != nullptr && std::string_view(target) == "windows";
}

std::string windows_path(const fs::path& path) {
  std::string text = "Z:" + path.lexically_normal().string();
  std::ranges::replace(text, '/', '\\');
  return text;
}

std::vector<std::string> dosx_command(const std::vector<std::string>& arguments) {
  std::vector<std::string> command{build_path("bin/dosx")};
  if (is_under_wine()) command = {"wine", build_path("../windows/bin/dosx.exe")};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return command;
}

Finished run_dosx(const std::vector<std::string>& arguments, const fs::path& folder,
                  std::string_view input) {
  return Process(dosx_command(arguments), folder, input).wait();
}

std::optional<fs::path> corpus_folder(std::string_view name) {
  const char* corpus = std::getenv("DOSX_CORPUS");
  if (corpus == nullptr || !fs::exists(fs::path(corpus) / name)) return std::nullopt;
  return fs::absolute(corpus) / name;
}

}  // namespace dosx::test
