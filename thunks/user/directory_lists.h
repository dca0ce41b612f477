#pragma once

#include "thunks/user/messages.h"

namespace dosx::thunks::user {

// LB_DIR and CB_DIR, from the guest's drives. Gives the index of the last item added.
uint32_t list_directory(Kernel& kernel, HWND list, Control control, uint16_t kinds,
                        std::string_view pattern);

}  // namespace dosx::thunks::user
