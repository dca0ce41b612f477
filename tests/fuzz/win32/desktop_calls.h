#pragma once

#include "krnl16/kernel.h"

namespace dosx::fuzz {

// Makes windows and objects for the current task, and then calls the functions that are forwarded
// to Win32 with made-up arguments. `last_line` is where the machine's API trace can be read, and
// `announce` hears of each call before it is made.
void call_desktop(krnl16::Kernel& kernel, uint32_t seed, uint32_t count,
                  const std::string& last_line,
                  const std::function<void(const std::string&)>& announce);

}  // namespace dosx::fuzz
