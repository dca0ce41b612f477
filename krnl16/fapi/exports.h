#pragma once

#include "krnl16/builtins.h"

// The Family API of OS/2 1.x, one family to a file.
namespace dosx::krnl16::fapi {

Exports memory_exports();
Exports file_exports();
Exports directory_exports();
Exports process_exports();
Exports system_exports();
Exports video_exports();
Exports keyboard_exports();
Exports country_exports();
Exports message_exports();

}  // namespace dosx::krnl16::fapi
