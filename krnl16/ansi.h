#pragma once

#include <optional>
#include <string>

#include "thunks/abi/far_ptr.h"

// Text in Windows' own code page, 1252.
namespace dosx::krnl16 {

char ansi_upper(char letter);
char ansi_lower(char letter);
std::string ansi_upper(std::string_view text);
std::string ansi_lower(std::string_view text);

// To and from DOS's code page. A character that the other lacks becomes '_'.
std::string to_oem(std::string_view text);
std::string to_ansi(std::string_view text);

// The number that a name stands for, if it is a bare offset or has the form "#123".
std::optional<uint16_t> number_in(const abi::Text& name);

}  // namespace dosx::krnl16
