#include "dosx/platform/programs.h"

#include <fmt/core.h>
#include <windows.h>

#include <array>
#include <bit>

#include "dosx/platform/process.h"

namespace dosx::platform {
namespace {

// Null if it did not start.
HANDLE start_program(const std::filesystem::path& program, std::wstring line, HANDLE errors,
                     DWORD flags) {
  STARTUPINFOW start{.cb = sizeof(start),
                     .dwFlags = STARTF_USESTDHANDLES | STARTF_USESHOWWINDOW,
                     .wShowWindow = show_state(),
                     .hStdInput = GetStdHandle(STD_INPUT_HANDLE),
                     .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
                     .hStdError = errors};
  PROCESS_INFORMATION process{};
  if (CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE, flags, nullptr, nullptr,
                     &start, &process) == 0) {
    return nullptr;
  }
  CloseHandle(process.hThread);
  return process.hProcess;
}

int await_program(HANDLE process) {
  DWORD status = 0;
  WaitForSingleObject(process, INFINITE);
  GetExitCodeProcess(process, &status);
  CloseHandle(process);
  return static_cast<int>(status);
}

template <typename Function>
Function* from_ntdll(const char* name) {
  return std::bit_cast<Function*>(GetProcAddress(GetModuleHandleW(L"ntdll.dll"), name));
}

// Null on Windows.
const char* wine_version() {
  auto* get = from_ntdll<const char*()>("wine_get_version");
  return get != nullptr ? get() : nullptr;
}

// Unlike GetVersionEx, this does not depend on the program's manifest.
OSVERSIONINFOW windows_version() {
  OSVERSIONINFOW version{.dwOSVersionInfoSize = sizeof(version)};
  from_ntdll<LONG(OSVERSIONINFOW*)>("RtlGetVersion")(&version);
  return version;
}

}  // namespace

Host host() { return wine_version() != nullptr ? Host::wine : Host::windows; }

std::string describe_host() {
  const OSVERSIONINFOW version = windows_version();
  const std::string windows = fmt::format("Windows {}.{}.{}", version.dwMajorVersion,
                                          version.dwMinorVersion, version.dwBuildNumber);
  const char* wine = wine_version();
  return wine != nullptr ? fmt::format("Wine {}, as {}", wine, windows) : windows;
}

uint32_t windows_build() { return windows_version().dwBuildNumber; }

std::filesystem::path own_program() {
  constexpr DWORD longest_path = 0x8000;
  std::wstring path(longest_path, L'\0');
  path.resize(GetModuleFileNameW(nullptr, path.data(), longest_path));
  return path;
}

std::string raw_command_line() { return to_utf8(GetCommandLineW()); }

uint16_t show_state() {
  STARTUPINFOW start{};
  GetStartupInfoW(&start);
  const bool is_given =
      (start.dwFlags & STARTF_USESHOWWINDOW) != 0 && start.wShowWindow < SW_SHOWDEFAULT;
  return is_given ? start.wShowWindow : SW_SHOWNORMAL;
}

std::optional<std::filesystem::path> path_in_variable(const std::string& name) {
  const wchar_t* value = _wgetenv(to_path(name).c_str());
  if (value == nullptr || *value == 0) return std::nullopt;
  return value;
}

void set_variable(const std::string& name, const std::string& value) {
  _wputenv_s(to_path(name).c_str(), to_path(value).c_str());
}

std::optional<int> run_program(const std::filesystem::path& program,
                               std::span<const std::string> arguments) {
  std::wstring line = L'"' + program.native() + L'"';
  for (const std::string& argument : arguments) line += L' ' + to_path(argument).native();
  HANDLE process = start_program(program, line, GetStdHandle(STD_ERROR_HANDLE), 0);
  return process != nullptr ? std::optional(await_program(process)) : std::nullopt;
}

int run_without_console(const std::filesystem::path& program, int highest_normal_status) {
  constexpr size_t most_shown = 2000;
  SECURITY_ATTRIBUTES inherited{sizeof(inherited), nullptr, TRUE};
  HANDLE reader = nullptr;
  HANDLE writer = nullptr;
  CreatePipe(&reader, &writer, &inherited, 0);
  HANDLE process = start_program(program, GetCommandLineW(), writer, DETACHED_PROCESS);
  CloseHandle(writer);
  std::string errors = process != nullptr ? "" : "cannot start " + to_utf8(program);
  std::array<char, 512> part{};
  for (DWORD count = 0; ReadFile(reader, part.data(), part.size(), &count, nullptr) != 0;) {
    errors.append(part.data(), count);
    errors.erase(0, errors.size() - std::min(errors.size(), most_shown));
  }
  CloseHandle(reader);
  const int status = process != nullptr ? await_program(process) : highest_normal_status + 1;
  if (status > highest_normal_status && !errors.empty()) {
    MessageBoxW(nullptr, to_path(errors).c_str(), L"dosx", MB_ICONERROR);
  }
  return status;
}

}  // namespace dosx::platform
