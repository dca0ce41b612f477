#pragma once

#include "dosx/app/failure.h"
#include "dosx/app/options.h"
#include "dosx/app/system.h"

namespace dosx::app {

// What the command line comes to, before there is a machine.
struct Launch {
  config::Settings settings;  // With the drives that are mapped by default.
  // The program or the Windows folder, as a full host path. Empty if PROGRAM can only be a DOS
  // path.
  std::filesystem::path target;
};

Result<Launch> plan_launch(const Options& options);

// The answer to --list-imports.
Result<std::string> list_imports(System& system, const Launch& plan, const Options& options);

// Readies the machine to run what `options` names.
Result<void> launch(System& system, const Launch& plan, const Options& options);

}  // namespace dosx::app
