#include "krnl16/search_path.h"

#include "dosx/dos/drives.h"
#include "dosx/dos/names.h"
#include "dosx/platform/code_page.h"

namespace dosx::krnl16 {

std::string folder_of(std::string_view path) {
  path.remove_suffix(dos::file_name(path).size());
  return std::string(path.size() > 3 ? path.substr(0, path.size() - 1) : path);
}

std::vector<std::string> split_list(std::string_view list) {
  std::vector<std::string> parts;
  while (!list.empty()) {
    const std::string_view part = list.substr(0, list.find(';'));
    if (!part.empty()) parts.emplace_back(part);
    list.remove_prefix(std::min(part.size() + 1, list.size()));
  }
  return parts;
}

SearchPath::SearchPath(dos::Kernel& dos, const config::Settings& settings, std::string_view program)
    : dos_(dos) {
  path_ = platform::utf8_to_cp437(dos.search_path()).value_or("");
  if (const auto set = settings.environment.find("WINDIR"); set != settings.environment.end()) {
    windows_folder_ = platform::utf8_to_cp437(set->second).value_or("");
  }
  if (windows_folder_.empty()) windows_folder_ = folder_of(program);
  system_folder_ = dos::join(windows_folder_, "SYSTEM");
  if (!dos.host_path(platform::cp437_to_utf8(system_folder_))) system_folder_ = windows_folder_;
}

std::optional<SearchPath::Found> SearchPath::find_exactly(std::string_view path) const {
  const auto host_path = dos_.host_path(platform::cp437_to_utf8(path));
  std::error_code error;
  if (!host_path || !std::filesystem::is_regular_file(*host_path, error)) return std::nullopt;
  const auto whole = platform::utf8_to_cp437(dos_.dos_path(*host_path).value_or(""));
  return Found{whole && !whole->empty() ? *whole : std::string(path), *host_path};
}

std::optional<SearchPath::Found> SearchPath::find(std::string_view name,
                                                  std::string_view program) const {
  if (auto found = find_exactly(name); found || dos::file_name(name) != name) return found;
  std::vector<std::string> folders = split_list(path_);
  folders.insert(folders.begin(), {windows_folder_, system_folder_, folder_of(program)});
  for (const std::string& folder : folders) {
    if (folder.empty()) continue;
    if (auto found = find_exactly(dos::join(folder, name))) return found;
  }
  return std::nullopt;
}

std::optional<SearchPath::Found> SearchPath::find_library(const std::string& module,
                                                          std::string_view program) const {
  for (const char* extension : {".DLL", ".EXE", ".DRV"}) {
    if (auto found = find(module + extension, program)) return found;
  }
  return std::nullopt;
}

}  // namespace dosx::krnl16
