#include "installer/hand_off.h"

#include <fmt/core.h>

#include "config/text.h"
#include "dosx/platform/command_line.h"
#include "dosx/platform/printable.h"
#include "dosx/platform/process.h"
#include "dosx/platform/programs.h"
#include "installer/changes.h"
#include "krnl16/sides.h"

namespace dosx::installer {
namespace {

using Arguments = std::vector<std::string>;

bool is_named(std::string_view name) {
  return config::upper_case(platform::to_utf8(platform::own_program().filename())) ==
         config::upper_case(name);
}

// Wine passes --app-name, the full path, and the original command line with its first word.
std::variant<Arguments, int> from_wine(Arguments arguments) {
  constexpr int not_runnable = 126;
  if (arguments.size() < 2 || arguments[0] != "--app-name") return arguments;
  const auto handler = platform::registry::read(wine_hook_key, wine_win16_value);
  if (handler &&
      krnl16::sides_of(platform::to_path(arguments[1])).preferred == krnl16::Side::windows) {
    const std::array line{platform::raw_arguments()};
    if (const auto status =
            platform::run_program(platform::to_path(from_utf16_bytes(handler->bytes)), line))
      return *status;
    platform::write_text(platform::Output::error,
                         fmt::format("dosx: {} is a Win16 program, which this Wine cannot run; "
                                     "`dosx setup wine --win16` gives such programs to dosx\n",
                                     platform::printable(arguments[1])));
    return not_runnable;
  }
  arguments[0] = "--";
  if (arguments.size() > 2) arguments.erase(arguments.begin() + 2);
  return arguments;
}

// otvdm does not quote the program, so its name ends at the first space where a file's name does.
Arguments from_otvdm(Arguments arguments) {
  const std::string line = platform::raw_arguments() + ' ';
  for (size_t end = line.find(' '); end != std::string::npos; end = line.find(' ', end + 1)) {
    std::error_code ignored;
    const std::filesystem::path program = platform::to_path(line.substr(0, end));
    if (!program.has_extension() || !std::filesystem::is_regular_file(program, ignored)) continue;
    arguments = platform::split_windows_command_line("program" + line.substr(end));
    arguments.insert(arguments.begin(), {"--", line.substr(0, end)});
    break;
  }
  return arguments;
}

}  // namespace

std::variant<Arguments, int> receive_hand_off(Arguments arguments) {
  if (platform::host() == platform::Host::posix) return arguments;
  if (is_named(wine_stand_in)) return from_wine(std::move(arguments));
  return is_named(otvdm_stand_in) ? from_otvdm(std::move(arguments)) : arguments;
}

}  // namespace dosx::installer
