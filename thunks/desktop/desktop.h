#pragma once

namespace dosx::krnl16 {
class Builtins;
}

namespace dosx::thunks {

// Adds USER, GDI and the other modules that need Win32. Elsewhere it adds nothing.
//
// A module's state is a class made from a Kernel&. A function gets it by taking a reference to it,
// or through Kernel::part().
void add_desktop_modules(krnl16::Builtins& builtins);

}  // namespace dosx::thunks
