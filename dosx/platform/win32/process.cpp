#include "dosx/platform/process.h"

#include <fmt/core.h>
#include <windows.h>

#include <array>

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

void reserve_standard_streams() {
  for (const DWORD stream : {STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE}) {
    DWORD flags = 0;
    if (GetHandleInformation(GetStdHandle(stream), &flags) == FALSE) SetStdHandle(stream, nullptr);
  }
}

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

void exit_on_system_fault(uint8_t status) {
  static uint8_t exit_status = 0;
  static LPTOP_LEVEL_EXCEPTION_FILTER next = nullptr;
  const LPTOP_LEVEL_EXCEPTION_FILTER filter = [](EXCEPTION_POINTERS* pointers) -> LONG {
    const EXCEPTION_RECORD& record = *pointers->ExceptionRecord;
    HMODULE module = nullptr;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                       static_cast<const wchar_t*>(record.ExceptionAddress), &module);
    // C++ exceptions are raised from within the system too, but not as errors.
    if (module == nullptr || module == GetModuleHandleW(nullptr) ||
        !IS_ERROR(record.ExceptionCode)) {
      return next != nullptr ? next(pointers) : EXCEPTION_CONTINUE_SEARCH;
    }
    std::array<wchar_t, MAX_PATH> path{};
    GetModuleFileNameW(module, path.data(), MAX_PATH - 1);
    write_text(
        Output::error,
        fmt::format("dosx: the program made the host's {} fail, with exception {:X}h\n",
                    to_utf8(std::filesystem::path(path.data()).filename()), record.ExceptionCode));
    TerminateProcess(GetCurrentProcess(), exit_status);
    return EXCEPTION_EXECUTE_HANDLER;
  };
  exit_status = status;
  if (const auto earlier = SetUnhandledExceptionFilter(filter); earlier != filter) next = earlier;
}

}  // namespace dosx::platform
