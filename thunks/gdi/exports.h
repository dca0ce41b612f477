#pragma once

#include "thunks/common/forward.h"
#include "thunks/common/guest_memory.h"

// GDI, one family to a file.
namespace dosx::thunks::gdi {

Exports context_exports();
Exports mapping_exports();
Exports drawing_exports();
Exports region_exports();
Exports object_exports();
Exports font_exports();
Exports text_exports();
Exports bitmap_exports();
Exports palette_exports();
Exports metafile_exports();
Exports printing_exports();

}  // namespace dosx::thunks::gdi
