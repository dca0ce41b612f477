#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/files.h"

// For tests of the built program, which run on Linux whichever target they drive.
namespace dosx::test {

struct Finished {
  int status;  // 128 and the signal's number for a process that was killed.
  std::string output;
  std::string error;
};

// Starts a command in a session of its own, and gives its id. `prepare` runs in the child.
int start_child(const std::vector<std::string>& command, const std::filesystem::path& folder,
                const std::function<void()>& prepare);
// Whether `condition` comes to hold within a minute.
bool eventually(const std::function<bool()>& condition);

// A child whose standard streams are files. It is killed if it outlives the object.
class Process {
 public:
  Process(const std::vector<std::string>& command, const std::filesystem::path& folder,
          std::string_view input = "");
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  Finished wait();
  void kill() const;
  void terminate() const;
  std::string output_so_far() const { return read_file(streams_ / "output"); }

 private:
  TempFolder streams_;
  int id_ = 0;
};

// DOSX_TARGET=windows makes the tests drive `wine dosx.exe`.
bool is_under_wine();
// What Wine calls a path of Linux.
std::string windows_path(const std::filesystem::path& path);
// The command that starts the dosx under test with `arguments`.
std::vector<std::string> dosx_command(const std::vector<std::string>& arguments);
Finished run_dosx(const std::vector<std::string>& arguments, const std::filesystem::path& folder,
                  std::string_view input = "");

// A folder of third-party programs under DOSX_CORPUS, if it is there.
std::optional<std::filesystem::path> corpus_folder(std::string_view name);

}  // namespace dosx::test
