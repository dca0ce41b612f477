#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

// Wine and otvdm start copies of dosx.exe, which know by their own name who is calling. Windows
// starts dosx.exe itself, with a mark in the command line.
namespace dosx::installer {

inline constexpr std::string_view wine_stand_in = "winevdm.exe";
inline constexpr std::string_view otvdm_stand_in = "dosx-otvdm.exe";
inline constexpr std::string_view windows_template = R"(--ntvdm64 "%m" %c)";

// While this value exists, Win16 programs go to the program that it names: Wine's own winevdm.exe.
inline constexpr const char* wine_hook_key = "HKCU\\Software\\dosx";
inline constexpr const char* wine_win16_value = "Win16Handler";

struct HandOff {
  std::string program;
  std::string tail;  // As the caller wrote it, without the blanks before it.

  bool operator==(const HandOff&) const = default;
};

// The path of the file that a name stands for, in the current folder or on PATH.
using FindFile = std::function<std::optional<std::string>(const std::string& name)>;

// Each takes a whole command line, and gives nothing if it is not of that caller's form.
std::optional<HandOff> parse_wine_line(std::string_view line);
std::optional<HandOff> parse_otvdm_line(std::string_view line, const FindFile& find);
std::optional<HandOff> parse_windows_line(std::string_view line);

// What this process was started for, unless a user started it.
std::optional<HandOff> receive_hand_off();
// The exit status, if the program is one that Wine keeps.
std::optional<int> leave_to_wine(const HandOff& hand_off);

}  // namespace dosx::installer
