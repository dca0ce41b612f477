#include "thunks/gdi/module.h"

#include "thunks/gdi/exports.h"
#include "thunks/gdi/print_jobs.h"

namespace dosx::thunks::gdi {

void add_module(Builtins& builtins) {
  for (const auto family : {context_exports, mapping_exports, drawing_exports, region_exports,
                            object_exports, font_exports, text_exports, bitmap_exports,
                            palette_exports, metafile_exports, printing_exports}) {
    builtins["GDI"].add(family());
  }
  builtins.host_profile = printer_profile;
}

}  // namespace dosx::thunks::gdi
