#pragma once

#include <bit>

// The kernel's headers come first, so that Windows' macros cannot touch them.
// clang-format off
#include "krnl16/kernel.h"
#include <windows.h>
// clang-format on

// The modules that are forwarded to Win32. Guest text is in the ANSI code page, so they call the
// "A" functions.
namespace dosx::thunks {

using abi::Bytes;
using abi::Far;
using abi::FarPtr;
using abi::Text;
using krnl16::Builtins;
using krnl16::Exports;
using krnl16::far_cdecl;
using krnl16::far_pascal;
using krnl16::Kernel;

// What a callback gets back of a pointer that was passed as a number.
template <typename T>
T* pointer_in(LPARAM value) {
  return std::bit_cast<T*>(value);
}

inline std::wstring wide_text(std::string_view ansi) {
  std::wstring wide(ansi.size(), L'\0');
  const auto size = static_cast<int>(ansi.size());
  wide.resize(
      static_cast<size_t>(MultiByteToWideChar(CP_ACP, 0, ansi.data(), size, wide.data(), size)));
  return wide;
}

}  // namespace dosx::thunks
