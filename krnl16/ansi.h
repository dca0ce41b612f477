#pragma once

#include <optional>
#include <string>

#include "dosx/abi/far_ptr.h"

// Text in Windows' own code page, which is the host's.
namespace dosx::krnl16 {

char ansi_upper(char letter);
char ansi_lower(char letter);
std::string ansi_upper(std::string_view text);
std::string ansi_lower(std::string_view text);

// To and from DOS's code page. A character that the other lacks becomes '_'. These take Windows' to
// be 1252, the partner of 437, so that a file has one name under every locale.
std::string to_oem(std::string_view text);
std::string to_ansi(std::string_view text);
// Such that to_oem() leads back to the files that it names. Empty if it cannot be spelled.
std::optional<std::string> ansi_command_line(std::string_view utf8);

// The number that a name stands for, if it is a bare offset or has the form "#123".
std::optional<uint16_t> number_in(const abi::Text& name);

}  // namespace dosx::krnl16
