#pragma once

#include "thunks/common/win32.h"

namespace dosx::thunks::user {

// Gives the guest what `get` writes into a buffer of a size, and gives its length.
uint16_t put_name(const Bytes& out, uint16_t room, const std::function<int(char*, int)>& get);
// The guest may name a class by its atom.
std::string class_name(const Text& name);
// Of a long name only the start, which is enough to tell the classes that dosx knows.
std::string class_of(HWND window);

}  // namespace dosx::thunks::user
