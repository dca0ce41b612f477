// SHELL's view of files: their programs and their icons. Associations come from WIN.INI, since a
// program may not start those of the host.

#include "dosx/dos/drives.h"
#include "dosx/dos/names.h"
#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "thunks/libraries/modules.h"
#include "thunks/user/resources.h"

// It needs windows.h before it.
#include <shellapi.h>

namespace dosx::thunks::libraries {
namespace {

struct Opener {
  std::string program, arguments;
};

auto find_document(Kernel& kernel, const Text& file, const Text& folder) {
  std::string name = krnl16::to_oem(file.text());
  if (dos::extension(name).empty()) name += ".EXE";
  if (const std::string start = krnl16::to_oem(folder.or_empty()); !start.empty()) {
    if (auto found = kernel.search.find_exactly(dos::join(start, name))) return found;
  }
  return kernel.search.find(name, kernel.tasks.current().module->path);
}

// An association reads "txt=notepad.exe ^.txt", where ^ is the path less its extension.
platform::Result<Opener, uint16_t> opener_of(Kernel& kernel, const Text& file, const Text& folder) {
  const auto found = find_document(kernel, file, folder);
  if (!found) return uint16_t{SE_ERR_FNF};
  const std::string& path = found->dos_path;
  const std::string kind = dos::upper_case(dos::extension(path));
  if (kind == ".EXE" || kind == ".COM" || kind == ".BAT") return Opener{path};
  const auto line = krnl16::api::read_profile(kernel, "WIN.INI")
                        .get("extensions", kind.empty() ? kind : kind.substr(1));
  if (!line) return uint16_t{SE_ERR_NOASSOC};
  const size_t end = std::min(line->find(' '), line->size());
  std::string arguments = line->substr(end);
  if (const size_t caret = arguments.find('^'); caret != std::string::npos) {
    arguments.replace(caret, 1, path.substr(0, path.size() - kind.size()));
  }
  return Opener{line->substr(0, end), arguments};
}

uint16_t shell_execute(Kernel& kernel, HWND /*owner*/, Text verb, Text file, Text parameters,
                       Text folder, uint16_t show) {
  if (!verb.is_null() && krnl16::ansi_upper(verb.text()) != "OPEN") return SE_ERR_NOASSOC;
  const auto opener = opener_of(kernel, file, folder);
  if (!opener) return opener.error();
  const std::string more = parameters.is_null() ? "" : ' ' + parameters.text();
  const std::string before = kernel.dos.current_directory();
  if (!folder.or_empty().empty()) kernel.dos.change_directory(krnl16::to_oem(folder.text()));
  const uint16_t result = krnl16::api::run_by_name(
      kernel, opener->program, {opener->arguments + more, kernel.current_environment(), show});
  kernel.dos.change_directory(before);
  return result;
}

uint16_t find_executable(Kernel& kernel, Text file, Text folder, Bytes to) {
  constexpr uint16_t success = 33;
  constexpr uint32_t room = 128;
  const auto opener = opener_of(kernel, file, folder);
  if (!opener) return opener.error();
  const auto found = kernel.search.find(opener->program, kernel.tasks.current().module->path);
  to.put_text(krnl16::to_ansi(found ? found->dos_path : opener->program), room);
  return success;
}

// An index of -1 asks for their number.
uint16_t extract_icon(Kernel& kernel, krnl16::Handle /*instance*/, Text name, uint16_t index) {
  constexpr uint16_t not_a_program = 1;
  const auto found =
      kernel.search.find(krnl16::to_oem(name.text()), kernel.tasks.current().module->path);
  if (!found) return 0;
  const auto file = krnl16::NeFile::read(found->host_path);
  if (!file) return not_a_program;
  uint16_t count = 0;
  for (const krnl16::NeFile::Resource& each : file->resources) {
    if (each.type != type_name(user::Resource::icon_group) || count++ != index) continue;
    return kernel.part<Handles>().narrow(
        kernel.part<user::Pictures>().pick(*file, file->data_of(each), true));
  }
  return index == UINT16_MAX ? count : 0;
}

}  // namespace

Exports document_exports() {
  return {
      far_pascal(20, "ShellExecute", shell_execute),
      far_pascal(21, "FindExecutable", find_executable),
      far_pascal(34, "ExtractIcon", extract_icon),
  };
}

}  // namespace dosx::thunks::libraries
