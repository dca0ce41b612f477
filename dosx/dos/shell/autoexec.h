#pragma once

#include "dosx/dos/system.h"

namespace dosx::dos::shell {

// Does to `environment` what the SET, PATH and PROMPT lines of a batch file would. GOTO is followed
// forward, and nothing else is run.
void apply_variables(std::string_view text, Environment& environment);

// The same for the AUTOEXEC.BAT beside the shell, if there is one. Says why if it cannot be used.
Environment run_autoexec(System& dos, Environment environment);

}  // namespace dosx::dos::shell
