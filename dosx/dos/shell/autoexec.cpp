#include "dosx/dos/shell/autoexec.h"

#include <fmt/core.h>

#include <map>

#include "dosx/dos/names.h"
#include "dosx/dos/shell/batch_text.h"
#include "dosx/dos/shell/syntax.h"

namespace dosx::dos::shell {

void apply_variables(std::string_view text, Environment& environment) {
  const std::vector<std::string> no_parameters;
  // The last place of each, so that it takes no search to know whether one is still to come.
  std::map<std::string, size_t> labels;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string label = label_in(take_line(rest));
    labels[label] = rest.size();
  }
  std::string awaited;
  while (!text.empty()) {
    const std::string_view raw = take_line(text);
    if (!awaited.empty()) {
      if (label_in(raw) == awaited) awaited.clear();
      continue;
    }
    const std::string line = expand(raw, &no_parameters, environment);
    std::string_view arguments = skip(line, " \t@");
    const std::string command =
        upper_case(arguments.substr(0, arguments.find_first_of(delimiters)));
    arguments = skip(arguments.substr(command.size()), " \t=");
    Environment changed = environment;
    if (const size_t equals = arguments.find('=');
        command == "SET" && equals != std::string_view::npos) {
      changed.set(arguments.substr(0, equals), arguments.substr(equals + 1));
    } else if (command == "PATH" && !trim(arguments).empty()) {
      changed.set(command, trim(arguments) == ";" ? "" : upper_case(trim(arguments)));
    } else if (command == "PROMPT") {
      changed.set(command, arguments);
    } else if (command == "GOTO") {
      const auto label = labels.find(label_in(':' + std::string(skip(arguments, ":"))));
      if (label != labels.end() && label->second < text.size()) awaited = label->first;
    }
    // As in DOS, a line for which there is no room has no effect.
    if (changed.block("")) environment = std::move(changed);
  }
}

Environment run_autoexec(System& dos, Environment environment) {
  constexpr size_t largest_file = 64 << 10;
  const std::string path = join(folder_part(dos.shell_path), "AUTOEXEC.BAT");
  const auto ignore = [&](std::string_view reason) {
    dos.machine.log.notice(fmt::format("{} is ignored: {}", path, reason));
  };
  if (const auto file = read_whole_file(dos.drives, path, largest_file); !file) {
    if (file.error() != Error::file_not_found) {
      ignore(file.error() == Error::file_too_large ? "it is over 64 KiB" : "it cannot be read");
    }
  } else if (const auto text = batch_text(*file); !text) {
    ignore(fmt::format("line {}: {}", text.error().number, text.error().reason));
  } else {
    apply_variables(*text, environment);
  }
  return environment;
}

}  // namespace dosx::dos::shell
