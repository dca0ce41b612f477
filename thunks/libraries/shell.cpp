#include "thunks/common/dropped_files.h"
#include "thunks/common/guest_memory.h"
#include "thunks/common/handles.h"
#include "thunks/common/late_function.h"
#include "thunks/libraries/modules.h"

// It needs windows.h before it.
#include <shellapi.h>

namespace dosx::thunks::libraries {
namespace {

uint16_t dropped_file(Kernel& kernel, krnl16::Handle drop, uint16_t index, Bytes to,
                      uint16_t room) {
  const std::string block = read_block(kernel, drop) + '\0';
  uint16_t count = 0;
  for (size_t at = from_bytes<DroppedFiles16>(block).paths_at; at < block.size() && block[at] != 0;
       ++count) {
    const std::string_view path = &block[at];
    if (count == index)
      return to.is_null() ? static_cast<uint16_t>(path.size()) : to.put_text(path, room);
    at += path.size() + 1;
  }
  return index == UINT16_MAX ? count : 0;
}

}  // namespace

Exports shell_exports() {
  return {
      far_pascal(9, "DragAcceptFiles",
                 [](HWND window, uint16_t accepts) {
                   DOSX_LATE("shell32.dll", DragAcceptFiles)(window, accepts);
                 }),
      far_pascal(11, "DragQueryFile", dropped_file),
      far_pascal(12, "DragFinish", free_block),
      far_pascal(13, "DragQueryPoint",
                 [](Kernel& k, krnl16::Handle drop, FarPtr<Point16> to) {
                   const auto head = from_bytes<DroppedFiles16>(read_block(k, drop));
                   to.set(head.point);
                   return head.is_outside_client_area == 0;
                 }),
      far_pascal(22, "ShellAbout",
                 [](HWND owner, Text title, Text more, HICON icon) {
                   return DOSX_LATE("shell32.dll", ShellAboutA)(owner, title.or_empty().c_str(),
                                                                more.or_empty().c_str(), icon);
                 }),
  };
}

}  // namespace dosx::thunks::libraries
