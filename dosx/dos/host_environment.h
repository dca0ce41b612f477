#pragma once

#include "dosx/dos/drives.h"
#include "dosx/dos/environment.h"

namespace dosx::dos {

// The host's variables, with the folders of PATH, TEMP and TMP in short names. Those that DOS
// cannot spell or has no room for are left out. Each drive also gets the host's current folder.
Environment inherit_from_host(Drives& drives);

}  // namespace dosx::dos
