// Help files are shown by the user's own WINHELP.EXE, as another task.

#include "krnl16/api/exports.h"
#include "thunks/common/guest_memory.h"
#include "thunks/user/exports.h"
#include "thunks/user/messages.h"
#include "thunks/user/names.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

// The start of the block that the viewer is sent. The file's name and the data follow.
struct HelpRequest {
  uint16_t size, command;
  uint32_t context, reserved;
  uint16_t file_at, data_at;
};
static_assert(sizeof(HelpRequest) == 16);

HWND help_viewer(Kernel& kernel) {
  for (HWND window : kernel.part<Windows>().top_level()) {
    if (lstrcmpiA(class_of(window).c_str(), "MS_WINHELP") == 0) return window;
  }
  return nullptr;
}

std::string help_data(uint16_t command, const Bytes& data) {
  switch (command) {
    case HELP_KEY:
    case HELP_PARTIALKEY:
    case HELP_COMMAND: return Text(data).or_empty() + '\0';
    case HELP_MULTIKEY:
    case HELP_SETWINPOS: return data.read(data.load<uint16_t>());
    default: return {};
  }
}

bool win_help(Kernel& kernel, uint16_t asker, Text file, uint16_t command, Bytes data) {
  const std::string name = file.is_null() ? "" : file.text() + '\0';
  const std::string more = help_data(command, data);
  if (help_viewer(kernel) == nullptr) {
    if (command == HELP_QUIT) return true;
    krnl16::api::run_by_name(kernel, "WINHELP.EXE", {" -x", kernel.current_environment()});
  }
  HWND viewer = help_viewer(kernel);
  if (viewer == nullptr) {
    kernel.machine.log.missing("Help with no WINHELP.EXE on the path");
    return false;
  }
  const size_t data_at = sizeof(HelpRequest) + name.size();
  const HelpRequest head{.size = static_cast<uint16_t>(data_at + more.size()),
                         .command = command,
                         .context = data.address().value(),
                         .file_at = static_cast<uint16_t>(name.empty() ? 0 : sizeof(HelpRequest)),
                         .data_at = static_cast<uint16_t>(more.empty() ? 0 : data_at)};
  const krnl16::Handle block = make_block(kernel, bytes_of(head) + name + more);
  send(kernel, {kernel.part<Handles>().narrow(viewer),
                low_word(RegisterWindowMessageA("WM_WINHELP")), asker, word_of(block)});
  free_block(kernel, block);
  return true;
}

}  // namespace

Exports help_exports() { return {far_pascal(171, "WinHelp", win_help)}; }

}  // namespace dosx::thunks::user
