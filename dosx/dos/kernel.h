#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "config/settings.h"
#include "dosx/dos/arena.h"
#include "dosx/dos/builtin_program.h"
#include "dosx/dos/pif.h"
#include "dosx/dos/sessions.h"
#include "dosx/pc/console.h"
#include "dosx/pc/machine.h"
#include "dosx/platform/replacement.h"
#include "dosx/platform/streams.h"

namespace dosx::dos {

struct StartFailure {
  enum class Kind : uint8_t { not_found, not_runnable, bad_arguments };
  Kind kind;
  std::string message;
};

// What followed a program's name in a command line that another has put together.
struct Tail {
  std::string text;
};
// Separate words are quoted as each program needs. A tail arrives as it is.
using Arguments = std::variant<std::vector<std::string>, Tail>;
// As one text, which begins with a blank unless it is empty.
std::string joined(const Arguments& arguments);

// Called before anything of the process is released, with `psp` still current.
using EndObserver = std::function<void(uint16_t psp, bool stays_resident)>;

// DOS 5 and an XMS driver, serving INT 20h to 2Fh in real mode. Text here is UTF-8.
class Kernel {
 public:
  // The current directory is the root of C:, or of the first drive if there is no C:.
  Kernel(pc::Machine& machine, pc::Console& console, const config::Settings& settings,
         platform::Streams& streams);
  ~Kernel();

  // Readies the CPU to run a COM, MZ or BAT file. Its end stops the machine with its exit code.
  platform::Result<void, StartFailure> start(std::string_view dos_path, const Arguments& arguments);
  // What a PIF file runs, in UTF-8, with its variables filled in and the program's full path.
  platform::Result<Pif, StartFailure> read_pif(std::string_view dos_path);

  // Gives the programs of later starts the variables that C:\AUTOEXEC.BAT sets, where the settings
  // have none of that name. PATH also leads to `windows_folder`.
  void boot_for_windows(std::string_view windows_folder);
  // The PATH that comes of that and of the settings.
  std::string search_path() const;

  // The full path in short names, such as C:\SOURCE~1\A.EXE. Empty if no drive holds the file.
  std::optional<std::string> dos_path(const std::filesystem::path& host_path);
  // With `host_drives`, gives the folder a drive letter of its own, if one is free.
  bool mount(const std::filesystem::path& folder);
  // Where an existing file or folder lies on the host.
  std::optional<std::filesystem::path> host_path(std::string_view dos_path);
  // The same for a file that the guest could open for writing.
  std::optional<std::filesystem::path> writable_host_path(std::string_view dos_path);
  // As their namesakes in dosx/platform/replacement.h, within the rights of a guest.
  Result<std::string> read_whole_file(std::string_view dos_path, size_t limit);
  Result<void> edit_file(std::string_view dos_path, size_t limit, const platform::Edit& edit);
  std::string current_directory() const;
  // Makes both the folder and its drive current.
  Result<void> change_directory(std::string_view dos_path);

  void add_builtin(BuiltinProgram program);
  void observe_process_end(EndObserver observer);

  uint16_t current_psp() const;
  void set_current_psp(uint16_t psp);
  // For the DOS boxes of Windows, which own the screen and keyboard whatever the host redirects.
  void lend_streams_to_console(bool lent);
  // While on, a script's keys stand in for a redirected standard input that has nothing to give.
  void expect_keys(bool on);
  void close_files(uint16_t psp);
  Arena& arena();
  Sessions& sessions();
  memory::Ref<Sda> sda() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dosx::dos
