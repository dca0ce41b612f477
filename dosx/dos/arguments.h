#pragma once

#include "dosx/dos/processes.h"

// How a command's arguments reach a program, when the PSP's 126 characters may not hold them.
namespace dosx::dos {

inline constexpr size_t longest_tail = sizeof(CommandTail::text) - 1;
inline constexpr std::string_view long_line_variable = "CMDLINE";

// One word of a command line, by the rules of Microsoft's C runtime.
std::string quote_argument(std::string_view argument);
std::string unquote_argument(std::string_view word);

// Gives `text`, which begins with its separator, to a program. A long text goes in the variable
// CMDLINE, if the program looks there. False if it cannot be passed whole.
bool pass_tail(const Program& program, std::string_view text, Bequest& bequest);

// The same for separate words. A DJGPP program that the tail would not serve exactly gets them
// in a block of memory that belongs to the current process.
bool pass_arguments(const Program& program, std::span<const std::string> arguments, Arena& arena,
                    DataSegment& data, Bequest& bequest);

}  // namespace dosx::dos
