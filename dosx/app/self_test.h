#pragma once

namespace dosx::app {

// Runs the bundled guests with the default settings and prints a report. The exit status is 0 if
// all passed, and otherwise 1.
int self_test(bool headless);

}  // namespace dosx::app
