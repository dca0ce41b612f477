#pragma once

#include "krnl16/builtins.h"

namespace dosx::thunks::gdi {

void add_module(krnl16::Builtins& builtins);

}  // namespace dosx::thunks::gdi
