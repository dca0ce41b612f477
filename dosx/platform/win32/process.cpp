#include "dosx/platform/process.h"

#include <windows.h>

#include "dosx/platform/command_line.h"
#include "dosx/platform/programs.h"
#include "dosx/platform/unicode.h"

namespace dosx::platform {
namespace {

std::string from_wide_text(std::wstring_view text) {
  return utf16_to_utf8(std::u16string(text.begin(), text.end()));
}

bool write_console_text(HANDLE console, std::string_view utf8) {
  // Whether a line feed returns the cursor depends on a mode that a guest's terminal may change.
  std::u16string text;
  for (const char16_t unit : utf8_to_utf16(utf8)) {
    if (unit == u'\n') text += u'\r';
    text += unit;
  }
  for (std::u16string_view rest = text; !rest.empty();) {
    DWORD written = 0;
    WriteConsoleW(console, rest.data(), static_cast<DWORD>(rest.size()), &written, nullptr);
    if (written == 0) return false;
    rest.remove_prefix(written);
  }
  return true;
}

}  // namespace

std::vector<std::string> process_arguments(int /*argc*/, const char* const* /*argv*/) {
  return split_windows_command_line(from_wide_text(GetCommandLineW()));
}

std::optional<std::filesystem::path> home_folder() { return path_in_variable("USERPROFILE"); }

std::optional<std::filesystem::path> user_config_folder() {
  if (const auto folder = path_in_variable("APPDATA")) return *folder / L"dosx";
  return std::nullopt;
}

std::filesystem::path to_path(std::string_view utf8) {
  const std::u16string text = utf8_to_utf16(utf8);
  return std::wstring(text.begin(), text.end());
}

std::string to_utf8(const std::filesystem::path& path) { return from_wide_text(path.native()); }

bool write_text(Output output, std::string_view utf8) {
  HANDLE handle = GetStdHandle(output == Output::standard ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE);
  if (DWORD mode = 0; GetConsoleMode(handle, &mode)) return write_console_text(handle, utf8);
  while (!utf8.empty()) {
    DWORD written = 0;
    WriteFile(handle, utf8.data(), static_cast<DWORD>(utf8.size()), &written, nullptr);
    if (written == 0) return false;
    utf8.remove_prefix(written);
  }
  return true;
}

}  // namespace dosx::platform
