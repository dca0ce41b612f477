#pragma once

#include "thunks/common/geometry.h"

namespace dosx::thunks {

// The start of the block that WM_DROPFILES brings. Paths follow, up to an empty one.
struct DroppedFiles16 {
  uint16_t paths_at;
  Point16 point;
  uint16_t is_outside_client_area;
};
static_assert(sizeof(DroppedFiles16) == 8);

// Uses up Win32's HDROP. Files that no mapped drive holds are left out.
krnl16::Handle take_dropped_files(Kernel& kernel, WPARAM drop);

}  // namespace dosx::thunks
