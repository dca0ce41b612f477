#include "dosx/dos/host_environment.h"

#include <algorithm>

#include "dosx/dos/names.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/host_drives.h"
#include "dosx/platform/process.h"

namespace dosx::dos {
namespace {

// Every program that is running holds a copy in conventional memory.
constexpr size_t inherited_room = 8 * 1024;

// Empty unless it is an existing folder, given with its drive letter.
std::string short_folder(Drives& drives, std::string folder) {
  std::erase(folder, '"');
  if (folder.size() < 3 || folder[1] != ':') return {};
  return drives.dos_path(platform::to_path(folder)).value_or("");
}

std::string short_folders(Drives& drives, std::string_view list) {
  std::string folders;
  for (const std::string& folder : split_path(list, ";")) {
    // A relative folder has no fixed name, and a share gets a letter only when it is used.
    const bool stays = folder.find(':') == std::string::npos;
    const std::string name =
        stays ? platform::utf8_to_cp437(folder).value_or("") : short_folder(drives, folder);
    if (name.empty() || folders.size() + name.size() > inherited_room / 2) continue;
    folders += (folders.empty() ? "" : ";") + name;
  }
  return folders;
}

void enter(Drives& drives, const std::string& folder) {
  const auto node = drives.resolve(short_folder(drives, folder), Spelling::short_names);
  if (node) static_cast<void>(drives.change_directory(*node));
}

}  // namespace

Environment inherit_from_host(Drives& drives) {
  std::vector<std::pair<std::string, std::string>> variables;
  for (const auto& [host_name, value] : platform::host_variables()) {
    const std::string name = upper_case(platform::utf8_to_cp437(host_name).value_or(""));
    if (name.starts_with('=')) {
      if (name.ends_with(':')) enter(drives, value);
    } else if (name == "PATH") {
      variables.emplace_back(name, short_folders(drives, value));
    } else if (name == "TEMP" || name == "TMP" || name == "TMPDIR") {
      variables.emplace_back(name, short_folder(drives, value));
    } else if (!name.empty() && name != "COMSPEC" && name != "WINDIR") {
      // Those two would lead to programs that DOS cannot run.
      variables.emplace_back(name, platform::utf8_to_cp437(value).value_or(""));
    }
  }
  // If there is not room for all, the longest go.
  std::ranges::stable_sort(variables, {}, [](const auto& variable) {
    return variable.first == "PATH" ? 0 : variable.second.size();
  });
  Environment environment;
  size_t used = 0;
  for (const auto& [name, value] : variables) {
    used += name.size() + value.size() + 2;
    if (used <= inherited_room) environment.set(name, value);
  }
  return environment;
}

}  // namespace dosx::dos
