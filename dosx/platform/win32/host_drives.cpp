#include "dosx/platform/host_drives.h"

#include <windows.h>

#include "dosx/platform/process.h"

namespace dosx::platform {

std::string drive_letters() {
  // Otherwise Windows asks for a disk in a box of its own.
  SetErrorMode(GetErrorMode() | SEM_FAILCRITICALERRORS);
  const DWORD present = GetLogicalDrives();
  std::string letters;
  for (char letter = 'A'; letter <= 'Z'; ++letter) {
    if ((present >> (letter - 'A') & 1) != 0) letters += letter;
  }
  return letters;
}

std::map<std::string, std::string> host_variables() {
  std::map<std::string, std::string> variables;
  wchar_t* block = GetEnvironmentStringsW();
  for (const wchar_t* next = block; next != nullptr && *next != 0; next += wcslen(next) + 1) {
    const std::string text = to_utf8(next);
    if (const size_t equals = text.find('=', 1); equals != std::string::npos) {
      variables.emplace(text.substr(0, equals), text.substr(equals + 1));
    }
  }
  FreeEnvironmentStringsW(block);
  return variables;
}

}  // namespace dosx::platform
