#include "installer/setup.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "config/text.h"
#include "dosx/platform/paths.h"
#include "dosx/platform/printable.h"
#include "dosx/platform/process.h"
#include "dosx/platform/programs.h"
#include "installer/hooks.h"

namespace dosx::installer {
namespace {

namespace fs = std::filesystem;
using platform::Host;
using platform::to_utf8;

constexpr int failed = 125;

enum class Target : uint8_t { wine, otvdm, windows, path };

struct Form {
  Target target;
  std::string_view name;
  std::string_view option;  // Its one option besides --undo.
  std::string_view usage;
};

constexpr auto forms = std::to_array<Form>({
    {Target::wine, "wine", "--win16", "[PREFIX] [--win16]"},
    {Target::otvdm, "otvdm", "", "DIR"},
    {Target::windows, "windows", "--before-otvdm", "[--before-otvdm]"},
    {Target::path, "path", "--all-users", "[--all-users]"},
});

struct Request {
  Form form;
  std::optional<fs::path> folder;
  bool option = false;
  bool undo = false;
};

void print_line(const std::string& line) {
  platform::write_text(platform::Output::standard, platform::printable_lines(line) + '\n');
}

Request parse_request(std::span<const std::string> arguments) {
  Request request{*std::ranges::find(forms, arguments[1], &Form::name)};
  const Form& form = request.form;
  const auto misuse = [&](const std::string& problem) {
    return std::runtime_error(
        fmt::format("{}; usage: dosx setup {} {} [--undo]", problem, form.name, form.usage));
  };
  const bool takes_folder = form.target == Target::wine || form.target == Target::otvdm;
  for (const std::string& argument : arguments.subspan(2)) {
    if (argument == "--undo") {
      request.undo = true;
    } else if (!argument.empty() && argument == form.option) {
      request.option = true;
    } else if (takes_folder && !request.folder && !argument.starts_with('-')) {
      request.folder = platform::canonical_path(platform::to_path(argument));
      if (!request.folder || !platform::is_folder(*request.folder))
        throw misuse(config::in_quotes(argument) + " is not a folder");
    } else {
      throw misuse("unexpected " + config::in_quotes(argument));
    }
  }
  if (form.target == Target::otvdm && !request.folder) throw misuse("name otvdm's folder");
  return request;
}

// The Linux package carries the Windows program, and in a build tree it lies beside.
fs::path windows_program() {
  fs::path own = platform::own_program();
  if (platform::host() != Host::posix) return own;
  for (const char* place : {"../lib/dosx/dosx.exe", "../../windows/bin/dosx.exe"}) {
    if (fs::exists(own.parent_path() / place)) return fs::canonical(own.parent_path() / place);
  }
  throw std::runtime_error(
      "this needs dosx.exe, which is not installed in lib/dosx; `./dev build` makes it");
}

// Only a program inside a prefix can change its registry safely.
int run_under_wine(const Request& request) {
  // Not system.reg: a new prefix has none until its server first saves the registry.
  if (request.folder && !fs::exists(*request.folder / "dosdevices")) {
    throw std::runtime_error(to_utf8(*request.folder) + " is not a Wine prefix");
  }
  if (request.folder) platform::set_variable("WINEPREFIX", to_utf8(*request.folder));
  std::vector<std::string> arguments{to_utf8(windows_program()), "setup", "wine"};
  if (request.option) arguments.emplace_back(request.form.option);
  if (request.undo) arguments.emplace_back("--undo");
  const std::optional<int> status = platform::run_program("wine", arguments);
  if (!status) throw std::runtime_error("cannot run wine; is it installed and on PATH?");
  return *status;
}

fs::path record_of(const Request& request) {
  const Target target = request.form.target;
  if (target == Target::otvdm) return *request.folder / "dosx-setup.record";
  if (platform::host() == Host::posix)
    throw std::runtime_error("this form is for dosx.exe on Windows");
  if (target == Target::wine && (platform::host() != Host::wine || request.folder)) {
    throw std::runtime_error(
        "dosx.exe sets up the prefix that it runs in: WINEPREFIX=PREFIX wine dosx.exe setup wine");
  }
  const std::string variable =
      target == Target::path && !request.option ? "LOCALAPPDATA" : "ProgramData";
  const std::optional<fs::path> folder = platform::path_in_variable(variable);
  if (!folder) throw std::runtime_error(variable + " is not set");
  return *folder / fmt::format("dosx-setup-{}.record", request.form.name);
}

void apply(const Request& request, Changes& changes) {
  const fs::path program = windows_program();
  switch (request.form.target) {
    case Target::wine: return hook_wine(changes, program, request.option);
    case Target::otvdm: return hook_otvdm(changes, program, *request.folder);
    case Target::windows: return hook_windows(changes, program, request.option, print_line);
    case Target::path: return add_to_path(changes, program, request.option, print_line);
  }
}

int perform(const Request& request) {
  if (request.form.target == Target::wine && platform::host() == Host::posix)
    return run_under_wine(request);
  Changes changes(record_of(request), print_line);
  // A repeat starts afresh, so the record always leads back to the state before the first time.
  const bool undone = changes.undo();
  if (request.undo) {
    if (!undone) print_line("there is nothing to undo");
    return 0;
  }
  try {
    apply(request, changes);
  } catch (const std::exception&) {
    changes.undo();
    throw;
  }
  if (request.form.target != Target::path) {
    print_line(
        "programs that reach dosx this way run with host_drives: they can open every drive and "
        "file that you can");
  }
  return 0;
}

}  // namespace

bool is_setup_command(std::span<const std::string> arguments) {
  return arguments.size() >= 2 && arguments[0] == "setup" &&
         std::ranges::find(forms, arguments[1], &Form::name) != forms.end();
}

int run_setup(std::span<const std::string> arguments) {
  try {
    return perform(parse_request(arguments));
  } catch (const std::exception& error) {
    const auto* refusal = dynamic_cast<const std::system_error*>(&error);
    const bool denied = refusal != nullptr && refusal->code() == std::errc::permission_denied;
    platform::write_text(
        platform::Output::error,
        fmt::format("dosx: setup {}: {}{}\n", arguments[1], platform::printable_lines(error.what()),
                    denied ? "; run it as an administrator" : ""));
    return failed;
  }
}

}  // namespace dosx::installer
