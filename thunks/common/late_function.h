#pragma once

#include <stdexcept>

#include "thunks/common/win32.h"

// A function of a system library that is loaded when it is first needed. Importing the larger ones
// would slow the start of every DOS program.
#define DOSX_LATE(library, function) \
  ::dosx::thunks::late_function<decltype(function)>(library, #function)

namespace dosx::thunks {

template <typename Function>
Function* late_function(const char* library, const char* name) {
  HMODULE module = GetModuleHandleA(library);
  if (module == nullptr) module = LoadLibraryExA(library, nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
  const FARPROC found = module != nullptr ? GetProcAddress(module, name) : nullptr;
  if (found == nullptr) throw std::runtime_error(std::string(library) + " lacks " + name);
  return std::bit_cast<Function*>(found);
}

}  // namespace dosx::thunks
