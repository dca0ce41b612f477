#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

// Wine and otvdm start copies of dosx.exe, which know by their own name who is calling.
namespace dosx::installer {

inline constexpr std::string_view wine_stand_in = "winevdm.exe";
inline constexpr std::string_view otvdm_stand_in = "dosx-otvdm.exe";

// While this value exists, Win16 programs go to the program that it names: Wine's own winevdm.exe.
inline constexpr const char* wine_hook_key = "HKCU\\Software\\dosx";
inline constexpr const char* wine_win16_value = "Win16Handler";

// dosx's own arguments for whatever this process was started with, or the exit status if another
// program has done the work.
std::variant<std::vector<std::string>, int> receive_hand_off(std::vector<std::string> arguments);

}  // namespace dosx::installer
