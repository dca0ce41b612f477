#pragma once

#include "krnl16/builtins.h"

namespace dosx::thunks::commdlg {

void add_module(krnl16::Builtins& builtins);

}  // namespace dosx::thunks::commdlg
