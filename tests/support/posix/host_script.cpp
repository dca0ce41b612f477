#include "tests/support/host_script.h"

namespace dosx::test {

std::string HostScript::shell(const std::string& script) const {
  const std::string prelude =
      R"(start=("$@"); dosx() { "${start[@]}" "$@"; }; export LC_ALL=C.UTF-8; set -o pipefail; )";
  std::vector<std::string> command{"bash", "-c", prelude + script, "bash"};
  for (const std::string& word : dosx_command(options)) command.push_back(word);
  const Finished finished = Process(command, folder.path()).wait();
  std::string text = finished.output + finished.error;
  std::erase(text, '\r');
  return finished.status == 0 ? text : text + "status " + std::to_string(finished.status);
}

}  // namespace dosx::test
