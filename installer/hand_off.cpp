#include "installer/hand_off.h"

#include <fmt/core.h>

#include <algorithm>

#include "config/text.h"
#include "dosx/dos/names.h"
#include "dosx/platform/command_line.h"
#include "dosx/platform/printable.h"
#include "dosx/platform/process.h"
#include "dosx/platform/programs.h"
#include "installer/changes.h"
#include "krnl16/sides.h"

namespace dosx::installer {
namespace {

namespace fs = std::filesystem;
using platform::after_program_name;

bool is_named(std::string_view name) {
  return config::upper_case(platform::to_utf8(platform::own_program().filename())) ==
         config::upper_case(name);
}

std::string_view without_blanks(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

// "PROGRAM" TAIL
std::optional<HandOff> parse_quoted(std::string_view text) {
  const size_t end = text.find('"', 1);
  if (!text.starts_with('"') || end == std::string_view::npos || end == 1) return std::nullopt;
  return HandOff{std::string(text.substr(1, end - 1)),
                 std::string(without_blanks(text.substr(end + 1)))};
}

// A program's name without its quotes, folder and extension, in upper case.
std::string stem_of(std::string_view word) {
  std::string path = config::upper_case(config::trimmed(word));
  std::erase(path, '"');
  const std::string_view name = dos::file_name(path);
  return std::string(name.substr(0, name.size() - dos::extension(name).size()));
}

std::optional<std::string> find_on_path(const std::string& name) {
  std::vector<std::string> folders;
  if (dos::file_name(name) == name) {
    folders =
        dos::split_path(platform::to_utf8(platform::path_in_variable("PATH").value_or("")), ";");
  }
  folders.insert(folders.begin(), "");
  for (std::string& folder : folders) {
    std::erase(folder, '"');
    const fs::path path = platform::to_path(folder) / platform::to_path(name);
    if (std::error_code ignored; fs::is_regular_file(path, ignored)) return platform::to_utf8(path);
  }
  return std::nullopt;
}

}  // namespace

// Wine passes --app-name, the full path, and the original command line with its first word.
std::optional<HandOff> parse_wine_line(std::string_view line) {
  constexpr std::string_view mark = "--app-name ";
  line = after_program_name(line);
  if (!line.starts_with(mark)) return std::nullopt;
  line = without_blanks(line.substr(mark.size()));
  std::string program(line.substr(0, line.size() - after_program_name(line).size()));
  std::erase(program, '"');
  return HandOff{std::string(config::trimmed(program)),
                 std::string(after_program_name(after_program_name(line)))};
}

// otvdm does not quote the program, so its name ends at the first blank where a file's name does.
std::optional<HandOff> parse_otvdm_line(std::string_view line, const FindFile& find) {
  constexpr size_t longest_name = 260;
  line = after_program_name(line);
  std::vector<HandOff> readings;
  if (auto quoted = parse_quoted(line)) readings.push_back(std::move(*quoted));
  for (size_t end = 1; end <= std::min(line.size(), longest_name) && line[0] != '"'; ++end) {
    if (end < line.size() && line[end] != ' ') continue;
    readings.push_back(
        {std::string(line.substr(0, end)), std::string(without_blanks(line.substr(end)))});
  }
  // A name that is whole goes first, or C:\my.exe would be run for C:\my tools\cc.exe.
  for (const bool is_whole : {true, false}) {
    for (const HandOff& reading : readings) {
      if (dos::extension(reading.program).empty() == is_whole) continue;
      for (const char* extension : {".COM", ".EXE", ".BAT", ".PIF"}) {
        if (const auto path = find(reading.program + (is_whole ? "" : extension)))
          return HandOff{*path, reading.tail};
        if (is_whole) break;
      }
    }
  }
  return std::nullopt;
}

// Windows puts the template after the name as it was typed: A --ntvdm64 "C:\A.EXE" TAIL. If that is
// quoted and has no extension, its last quote comes late: "A --ntvdm64 "C:\A.EXE" " TAIL.
std::optional<HandOff> parse_windows_line(std::string_view line) {
  const std::string mark =
      fmt::format(" {}", windows_template.substr(0, windows_template.find('"')));
  const size_t place = line.find(mark);
  if (place == std::string_view::npos) return std::nullopt;
  const std::string_view typed = line.substr(0, place);
  auto hand_off = parse_quoted(line.substr(place + mark.size()));
  if (!hand_off) return std::nullopt;
  // Otherwise the mark is among the arguments that a user has given to a guest.
  const std::string_view rest = after_program_name(typed);
  if (!rest.empty() && (stem_of(typed) != stem_of(hand_off->program) ||
                        stem_of(typed.substr(0, typed.size() - rest.size())).starts_with("DOSX"))) {
    return std::nullopt;
  }
  if (std::ranges::count(typed, '"') % 2 == 1 && hand_off->tail.starts_with('"')) {
    hand_off->tail = without_blanks(std::string_view(hand_off->tail).substr(1));
  }
  return hand_off;
}

std::optional<HandOff> receive_hand_off() {
  if (platform::host() == platform::Host::posix) return std::nullopt;
  const std::string line = platform::raw_command_line();
  if (is_named(wine_stand_in)) return parse_wine_line(line);
  return is_named(otvdm_stand_in) ? parse_otvdm_line(line, find_on_path) : parse_windows_line(line);
}

std::optional<int> leave_to_wine(const HandOff& hand_off) {
  constexpr int not_runnable = 126;
  if (!is_named(wine_stand_in)) return std::nullopt;
  const auto handler = platform::registry::read(wine_hook_key, wine_win16_value);
  if (!handler ||
      krnl16::sides_of(platform::to_path(hand_off.program)).preferred != krnl16::Side::windows) {
    return std::nullopt;
  }
  const std::array line{std::string(after_program_name(platform::raw_command_line()))};
  if (const auto status =
          platform::run_program(platform::to_path(from_utf16_bytes(handler->bytes)), line))
    return status;
  platform::write_text(platform::Output::error,
                       fmt::format("dosx: {} is a Win16 program, which this Wine cannot run; "
                                   "`dosx setup wine --win16` gives such programs to dosx\n",
                                   platform::printable(hand_off.program)));
  return not_runnable;
}

}  // namespace dosx::installer
