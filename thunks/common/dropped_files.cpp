#include "thunks/common/dropped_files.h"

#include "thunks/common/guest_files.h"
#include "thunks/common/guest_memory.h"
#include "thunks/common/late_function.h"

// It needs windows.h before it.
#include <shellapi.h>

namespace dosx::thunks {

krnl16::Handle take_dropped_files(Kernel& kernel, WPARAM drop) {
  const auto native = std::bit_cast<HDROP>(drop);
  POINT point{};
  const bool is_inside = DOSX_LATE("shell32.dll", DragQueryPoint)(native, &point) != 0;
  std::string bytes = bytes_of(DroppedFiles16{sizeof(DroppedFiles16), narrow(point), !is_inside});
  std::array<wchar_t, MAX_PATH> name{};
  for (UINT i = 0; DOSX_LATE("shell32.dll", DragQueryFileW)(native, i, name.data(), MAX_PATH) != 0;
       ++i) {
    if (const auto path = guest_path_of(kernel, name.data())) bytes += *path + '\0';
  }
  DOSX_LATE("shell32.dll", DragFinish)(native);
  return make_block(kernel, bytes + '\0');
}

}  // namespace dosx::thunks
