#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "config/loader.h"
#include "dosx/dos/kernel.h"
#include "dosx/pc/log.h"
#include "krnl16/sides.h"

namespace dosx::app {

// The command line. Text is UTF-8. There is a program, a Windows folder, `print_config` or
// `self_test`.
struct Options {
  std::optional<std::filesystem::path> config_file;
  config::Overrides overrides;  // --set, --drive and --cpu
  bool print_config = false;
  bool self_test = false;
  std::vector<pc::Channel> trace;
  bool list_imports = false;
  std::optional<krnl16::Side> side;
  bool stats = false;
  bool headless = false;
  std::optional<std::filesystem::path> screenshot;
  std::optional<std::filesystem::path> script;
  std::optional<std::chrono::nanoseconds> timeout;
  std::optional<std::filesystem::path> windows;
  std::string program;  // A host path; with `windows`, a DOS path or empty.
  std::vector<std::string> arguments;
  std::optional<dos::Tail> tail;  // In place of those, in a hand-off.
};

// The answer to --help or --version: for stdout as it is, with exit status 0.
struct Information {
  std::string text;
};

// One line, without a prefix or an end. The exit status is 125.
struct UsageError {
  std::string message;
};

using CommandLine = std::variant<Options, Information, UsageError>;

// `arguments` does not include the name of dosx itself.
CommandLine parse_command_line(std::span<const std::string> arguments);

}  // namespace dosx::app
