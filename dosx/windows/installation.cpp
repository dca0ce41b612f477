#include "dosx/windows/installation.h"

#include <fmt/core.h>

#include <fstream>

#include "dosx/dos/names.h"
#include "dosx/platform/process.h"
#include "dosx/platform/text_form.h"

namespace dosx::windows {
namespace {

// The version of Windows that an NE file was made for. Empty if it is no
// NE file.
std::optional<uint16_t> expected_version(const std::filesystem::path& path) {
  constexpr uint32_t header_pointer_offset = 0x3C;
  constexpr uint32_t version_offset = 0x3E;
  std::ifstream file(path, std::ios::binary);
  const auto word_at = [&](uint32_t offset) {
    file.seekg(offset);
    const uint8_t low = low_byte(file.get());
    return make_word(low_byte(file.get()), low);
  };
  if (word_at(0) != make_word('Z', 'M')) return std::nullopt;
  const uint32_t header = word_at(header_pointer_offset);
  if (word_at(header) != make_word('E', 'N')) return std::nullopt;
  const uint16_t version = word_at(header + version_offset);
  return file ? std::optional(version) : std::nullopt;
}

// Empty if Windows reads the file as it was meant.
std::string_view unreadable_form(std::string_view file) {
  const auto form = platform::TextForm::of(file);
  if (form.is_utf16()) return "is in UTF-16";
  if (form.has_mark) return "starts with a byte-order mark";
  const bool has_bare_returns =
      file.find('\r') != std::string::npos && file.find('\n') == std::string::npos;
  return has_bare_returns ? "ends its lines with CR alone" : "";
}

// The first folder on the way to `folder` that the host will not open.
std::optional<std::string> first_forbidden(dos::Kernel& dos, std::string_view folder) {
  for (size_t end = folder.find('\\');; end = folder.find('\\', end + 1)) {
    const std::string part = std::string(folder.substr(0, end)) + '\\';
    const auto path = dos.host_path(part);
    if (!path) return std::nullopt;
    const std::string name = platform::to_utf8(*path);
    // A folder may be listed and yet not entered.
    const auto names = platform::list_folder(name);
    if (!names ||
        (!names->empty() && !platform::real_path(*path / platform::to_path(names->front()))))
      return name;
    if (end == std::string_view::npos) return std::nullopt;
  }
}

}  // namespace

platform::Result<KernelFile, std::string> find_kernel(dos::Kernel& dos, std::string_view folder,
                                                      config::WindowsKernel wanted) {
  using enum config::WindowsKernel;
  // The kernels' own headers do not say.
  const std::optional<std::filesystem::path> user =
      dos.host_path(fmt::format("{}\\USER.EXE", folder));
  const uint16_t version = user ? expected_version(*user).value_or(windows_3_1) : windows_3_1;
  // In standard mode 3.0 always ran on KRNL286.
  const bool prefers_286 = version < windows_3_1;
  for (const bool is_286 : {prefers_286, !prefers_286}) {
    if (wanted == (is_286 ? krnl386 : krnl286)) continue;
    const std::string path = fmt::format("{}\\KRNL{}86.EXE", folder, is_286 ? 2 : 3);
    const std::optional<std::filesystem::path> file = dos.host_path(path);
    if (!file) continue;
    if (!std::ifstream(*file)) return fmt::format("{} cannot be read; check its permissions", path);
    if (!expected_version(*file)) return fmt::format("{} is not a Windows kernel", path);
    return KernelFile{path, is_286, version};
  }
  if (const auto forbidden = first_forbidden(dos, folder)) {
    return fmt::format("{} cannot be read; check its permissions", *forbidden);
  }
  if (wanted == automatic) return fmt::format("{} has no KRNL386.EXE or KRNL286.EXE", folder);
  return fmt::format("{} has no KRNL{}86.EXE, which windows.kernel asks for", folder,
                     wanted == krnl286 ? 2 : 3);
}

std::vector<std::string> check_profiles(dos::Kernel& dos, const std::string& folder) {
  constexpr size_t largest_profile = 1 << 20;
  std::vector<std::string> warnings;
  const auto path = dos.host_path(folder + '\\');
  const auto names =
      path ? platform::list_folder(platform::to_utf8(*path)) : platform::FileError::not_found;
  if (!names) return warnings;
  for (const std::string& name : *names) {
    if (dos::upper_case(dos::extension(name)) != ".INI") continue;
    const std::string profile = fmt::format("{}\\{}", folder, name);
    const auto file = dos.read_whole_file(profile, largest_profile);
    if (const std::string_view fault = file ? unreadable_form(*file) : ""; !fault.empty()) {
      warnings.push_back(
          fmt::format("{} {}, which Windows misreads; save it as ANSI with CR LF", profile, fault));
    }
  }
  std::ranges::sort(warnings);
  return warnings;
}

bool can_find_program(dos::Kernel& dos, const std::string& windows_folder,
                      std::string_view search_path, const std::string& name) {
  std::vector<std::string> prefixes{"", windows_folder + '\\', windows_folder + "\\SYSTEM\\"};
  while (!search_path.empty()) {
    const size_t end = std::min(search_path.find(';'), search_path.size());
    prefixes.push_back(std::string(search_path.substr(0, end)) + '\\');
    search_path.remove_prefix(std::min(end + 1, search_path.size()));
  }
  for (const std::string& prefix : prefixes) {
    for (const std::string_view extension : {"", ".EXE", ".COM", ".PIF", ".BAT"}) {
      if (dos.host_path(fmt::format("{}{}{}", prefix, name, extension))) return true;
    }
  }
  return false;
}

}  // namespace dosx::windows
