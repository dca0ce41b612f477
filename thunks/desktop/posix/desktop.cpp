#include "thunks/desktop/desktop.h"

namespace dosx::thunks {

void add_desktop_modules(krnl16::Builtins& /*builtins*/) {}

}  // namespace dosx::thunks
