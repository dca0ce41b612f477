#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dosx/dos/tables.h"

// File names, in code page 437. A short name is upper-case text such as "README.TXT".
namespace dosx::dos {

inline constexpr size_t longest_name = 255;

char upper_case(char character);
std::string upper_case(std::string_view text);

constexpr bool is_separator(char character) { return character == '\\' || character == '/'; }
bool has_wildcards(std::string_view name);
// What follows the drive and the folders.
std::string_view file_name(std::string_view path);
// With its dot; empty if there is none.
std::string_view extension(std::string_view path);
// Leaves out the parts that are empty.
std::vector<std::string> split_path(std::string_view path, std::string_view separators);
// The drive that a letter names, 0 for A.
std::optional<uint8_t> drive_number(char letter);
constexpr char drive_letter(uint8_t drive) { return static_cast<char>('A' + drive); }

// A name that both hosts can hold, and that is no device on either.
bool is_long_name(std::string_view name);
// The same, and in either case it fits eight characters and three.
bool is_short_name(std::string_view name);
// What DOS 5 makes of a name: each part cut to fit, in the case given. Empty if it is malformed.
std::optional<std::string> truncate_name(std::string_view name);
// A short name for a host name that is none. It depends on nothing but the arguments, so it is
// the same in every process and every run. `attempt` counts up when that name is taken.
std::string make_alias(std::string_view host_name, uint32_t attempt);
// The part of a name that is compared with the names of devices.
std::string device_stem(std::string_view name);

// Upper case, with each '*' spread into '?'.
FcbName to_fcb_name(std::string_view name);
std::string from_fcb_name(const FcbName& name);
bool matches(const FcbName& pattern, const FcbName& name);
// By the rules of the long-name calls, where "*.*" also matches a name without a dot.
bool matches_long(std::string_view pattern, std::string_view name);
// Fills each '?' of `pattern` from `name`, as REN does.
FcbName substitute(FcbName pattern, const FcbName& name);

// Function 29h, which has these option bits.
namespace parse_option {
inline constexpr uint8_t skip_separator = 0x01;
inline constexpr uint8_t keep_drive = 0x02;
inline constexpr uint8_t keep_name = 0x04;
inline constexpr uint8_t keep_extension = 0x08;
}  // namespace parse_option
// Gives the number of characters used.
size_t parse_fcb_name(std::string_view text, uint8_t options, FcbHead& fcb);

}  // namespace dosx::dos
