#pragma once

#include "krnl16/builtins.h"

namespace dosx::thunks::user {

// USER, KEYBOARD and DDEML.
void add_module(krnl16::Builtins& builtins);

}  // namespace dosx::thunks::user
