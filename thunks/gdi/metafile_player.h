#pragma once

#include <span>

#include "thunks/common/win32.h"

namespace dosx::thunks::gdi {

// Win32's own player trusts the counts and indices in a record, so only the records that have none
// are left to it. `objects` is the metafile's table, with null in its free places.
void play_record(pc::Log& log, HDC dc, std::span<HGDIOBJ> objects, std::string_view record);

}  // namespace dosx::thunks::gdi
