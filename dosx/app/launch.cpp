#include "dosx/app/launch.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "config/loader.h"
#include "dosx/dos/names.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/command_line.h"
#include "dosx/platform/paths.h"
#include "dosx/platform/process.h"
#include "dosx/platform/programs.h"
#include "thunks/desktop/desktop.h"

namespace dosx::app {
namespace {

namespace fs = std::filesystem;
using platform::to_utf8;

constexpr size_t longest_dos_path = 79;
constexpr std::array<std::string_view, 4> program_extensions{"", ".COM", ".EXE", ".BAT"};

bool same_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(
      a, b, [](uint8_t x, uint8_t y) { return std::toupper(x) == std::toupper(y); });
}

// As DOS would find it: in any case, and with or without an extension. Empty if it is not there.
fs::path find_on_host(const fs::path& name, fs::file_type type) {
  std::error_code error;
  const bool is_there = type == fs::file_type::directory ? platform::is_folder(name)
                                                         : fs::is_regular_file(name, error);
  if (is_there) return platform::canonical_path(name).value_or("");
  const fs::path folder = name.has_parent_path() ? name.parent_path() : ".";
  for (const std::string_view extension : program_extensions) {
    const std::string wanted = to_utf8(name.filename()) + std::string(extension);
    for (fs::directory_iterator entry(folder, error); entry != fs::directory_iterator();
         entry.increment(error)) {
      if (same_ignoring_case(to_utf8(entry->path().filename()), wanted) &&
          entry->status(error).type() == type) {
        return platform::canonical_path(entry->path()).value_or("");
      }
    }
  }
  return {};
}

bool has_host_drives(const Launch& plan) {
  return plan.settings.host_drives && platform::host() != platform::Host::posix;
}

// The drive that the program's folder must become, if no drive gives it a path that DOS can hold.
std::optional<config::Drive> own_drive(const Launch& plan, bool is_windows) {
  constexpr size_t longest_short_name = 12;
  config::Drive own{plan.target.parent_path(), !is_windows};
  for (const auto& [letter, drive] : plan.settings.drives) {
    const fs::path inside =
        plan.target.lexically_relative(platform::canonical_path(drive.path).value_or(""));
    if (inside.empty() || *inside.begin() == "..") continue;
    size_t length = std::string_view("C:").size();
    for (const fs::path& name : inside)
      length += 1 + std::min(name.native().size(), longest_short_name);
    if (length <= longest_dos_path) return std::nullopt;
    own.read_only = drive.read_only;
  }
  return own;
}

Result<void> map_drives(Launch& plan, bool is_windows) {
  auto& drives = plan.settings.drives;
  std::error_code error;
  for (const auto& [letter, drive] : drives) {
    if (!platform::is_folder(drive.path)) {
      return Failure{Status::bad_options,
                     fmt::format("drive {}: is mapped to {}, which is not a folder", letter,
                                 to_utf8(drive.path))};
    }
  }
  // Windows' own files name its folder as one of C:.
  if (has_host_drives(plan) && !is_windows) return {};
  if (!drives.contains('C')) {
    drives['C'].path = is_windows ? plan.target.parent_path() : fs::current_path(error);
    if (error) return Failure{Status::bad_options, "the current folder no longer exists"};
  }
  const auto own = plan.target.empty() ? std::nullopt : own_drive(plan, is_windows);
  if (!own) return {};
  for (char letter = 'D'; letter <= 'Z'; ++letter) {
    if (drives.try_emplace(letter, *own).second) return {};
  }
  return Failure{Status::bad_options,
                 fmt::format("no drive letter is left for {}", to_utf8(plan.target))};
}

Result<void> from_dos(const platform::Result<void, dos::StartFailure>& started) {
  if (started) return {};
  switch (started.error().kind) {
    case dos::StartFailure::Kind::not_found:
      return Failure{Status::not_found, started.error().message};
    case dos::StartFailure::Kind::not_runnable:
      return Failure{Status::not_runnable, started.error().message};
    default: return Failure{Status::bad_options, started.error().message};
  }
}

Result<void> launch_windows(System& system, const Launch& plan, const Options& options,
                            std::string folder) {
  static_cast<void>(system.dos.change_directory(folder));
  if (folder.ends_with('\\')) folder.pop_back();
  const auto kernel =
      windows::find_kernel(system.dos, folder + "\\SYSTEM", plan.settings.windows_kernel);
  if (!kernel) {
    return Failure{Status::not_runnable, fmt::format("cannot start Windows 3.x in {}: {}",
                                                     to_utf8(plan.target), kernel.error())};
  }
  system.dos.boot_for_windows(folder);
  std::vector<std::string> command = options.arguments;
  if (!options.program.empty()) {
    if (!windows::can_find_program(system.dos, folder, system.dos.search_path(), options.program)) {
      return Failure{
          Status::not_found,
          fmt::format(
              "{}: not found (with --windows, PROGRAM is a DOS path such as {}\\NOTEPAD.EXE)",
              options.program, folder)};
    }
    command.insert(command.begin(), options.program);
  }
  return from_dos(system.windows.start(folder, command));
}

// With the host's drives, a folder that DOS has no short enough name for gets a letter of its own.
std::optional<std::string> name_for_dos(System& system, const fs::path& path) {
  constexpr size_t longest_dos_folder = 66;
  const bool is_folder = platform::is_folder(path);
  auto name = system.dos.dos_path(path);
  if (name && name->size() <= (is_folder ? longest_dos_folder : longest_dos_path)) return name;
  return system.dos.mount(is_folder ? path : path.parent_path()) ? system.dos.dos_path(path) : name;
}

// Gives the DOS path of the program or of Windows. For a program, the host's current folder becomes
// DOS's.
Result<std::string> locate_target(System& system, const Launch& plan, const Options& options) {
  if (plan.settings.host_drives && !has_host_drives(plan)) {
    system.machine.log.notice("host_drives has no effect, since Linux has no drive letters");
  }
  std::optional<std::string> path = options.program;
  if (!plan.target.empty()) path = name_for_dos(system, plan.target);
  if (!path) {
    return Failure{
        Status::not_runnable,
        fmt::format("{} lies too deep in its drive for DOS to name it", to_utf8(plan.target))};
  }
  std::error_code error;
  if (const auto here = name_for_dos(system, fs::current_path(error));
      here && !options.windows && !system.dos.change_directory(*here)) {
    return Failure{
        Status::bad_options,
        fmt::format("the current folder, {}, lies too deep for DOS; give it a drive with --drive",
                    *here)};
  }
  return *path;
}

// A file that the host names in letters that DOS lacks is passed by its short name.
dos::Tail respelled(System& system, dos::Tail tail) {
  for (const std::string& word : platform::split_windows_command_line("name " + tail.text)) {
    if (platform::utf8_to_cp437(word)) continue;
    const auto name = system.dos.dos_path(platform::to_path(word));
    const size_t place = tail.text.find(word);
    if (name && place != std::string::npos) tail.text.replace(place, word.size(), *name);
  }
  return tail;
}

Result<void> start_program(System& system, const Options& options, const std::string& path,
                           const dos::Arguments& arguments) {
  const auto file = system.dos.host_path(path);
  const krnl16::Sides sides = file ? krnl16::sides_of(*file) : krnl16::Sides{};
  const krnl16::Side side = file ? options.side.value_or(sides.preferred) : krnl16::Side::dos;
  if (side == krnl16::Side::dos) return from_dos(system.dos.start(path, arguments));
  if (side != sides.segmented) {
    return Failure{
        Status::not_runnable,
        fmt::format("{} has no {} side", path, krnl16::side_names[static_cast<size_t>(side)])};
  }
  if (!options.headless) thunks::add_desktop_modules(system.krnl16.builtins());
  return from_dos(system.krnl16.start(path, arguments, platform::show_state()));
}

// An MZ file is a program under any name.
bool is_pif(System& system, const std::string& path) {
  if (dos::upper_case(dos::extension(path)) != ".PIF") return false;
  std::string signature(2, '\0');
  std::ifstream(system.dos.host_path(path).value_or(""), std::ios::binary)
      .read(signature.data(), 2);
  return signature != "MZ";
}

// As in Windows, arguments that are given take the place of the file's own.
Result<void> start_pif(System& system, const Options& options, const std::string& path,
                       const dos::Arguments& arguments) {
  const auto pif = system.dos.read_pif(path);
  if (!pif) return from_dos(pif.error());
  if (!pif->folder.empty() && !system.dos.change_directory(pif->folder)) {
    return Failure{Status::not_runnable,
                   fmt::format("{}: its folder, {}, lies too deep for DOS", path, pif->folder)};
  }
  return start_program(system, options, pif->program,
                       dos::joined(arguments).empty() ? dos::Tail{pif->arguments} : arguments);
}

}  // namespace

Result<Launch> plan_launch(const Options& options) {
  Launch plan;
  std::error_code error;
  config::Sources sources{.user_folder = platform::user_config_folder(),
                          .file = options.config_file,
                          .search_folders = {fs::current_path(error)},
                          .program = options.program,
                          .overrides = options.overrides};
  if (options.windows) {
    plan.target = find_on_host(*options.windows, fs::file_type::directory);
    if (plan.target.empty()) {
      return Failure{Status::not_found,
                     fmt::format("{}: no such folder", to_utf8(*options.windows))};
    }
    sources.search_folders.push_back(plan.target);
  } else if (!options.program.empty()) {
    plan.target = find_on_host(platform::to_path(options.program), fs::file_type::regular);
    if (!plan.target.empty()) {
      sources.search_folders.push_back(plan.target.parent_path());
      sources.program = to_utf8(plan.target);
    } else if (platform::is_folder(platform::to_path(options.program))) {
      return Failure{Status::not_runnable,
                     fmt::format("{} is a folder; to start the Windows in it, use --windows",
                                 options.program)};
    }
  }
  auto settings = config::load(sources);
  if (!settings) return Failure{Status::bad_options, settings.error().message};
  plan.settings = std::move(*settings);
  if (const auto mapped = map_drives(plan, options.windows.has_value()); !mapped)
    return mapped.error();
  return plan;
}

Result<std::string> list_imports(System& system, const Launch& plan, const Options& options) {
  const auto path = locate_target(system, plan, options);
  if (!path) return path.error();
  if (!options.headless) thunks::add_desktop_modules(system.krnl16.builtins());
  const auto list = system.krnl16.list_imports(*path);
  if (!list) return from_dos(list.error()).error();
  return *list;
}

Result<void> launch(System& system, const Launch& plan, const Options& options) {
  const auto path = locate_target(system, plan, options);
  if (!path) return path.error();
  if (options.windows) return launch_windows(system, plan, options, *path);
  const dos::Arguments arguments =
      options.tail ? dos::Arguments(respelled(system, *options.tail)) : options.arguments;
  return (is_pif(system, *path) ? start_pif : start_program)(system, options, *path, arguments);
}

}  // namespace dosx::app
