#include "dosx/app/self_test.h"

#include <fmt/core.h>

#include "dosx/app/failure.h"
#include "dosx/app/system.h"
#include "dosx/guests/bundled.h"
#include "dosx/platform/ansi.h"
#include "dosx/platform/printable.h"
#include "dosx/platform/process.h"
#include "dosx/platform/programs.h"
#include "dosx/platform/scratch_folder.h"
#include "dosx/platform/sudden_exit.h"
#include "dosx_version.h"
#include "thunks/desktop/desktop.h"

namespace dosx::app {
namespace {

using Milliseconds = std::chrono::duration<double, std::milli>;

// Each guest exits with 0, or with the number of the step that failed.
struct Check {
  std::string_view name;
  std::string_view guest;
  std::vector<std::string_view> steps;
  config::Core core = config::Core::automatic;
  bool needs_desktop = false;
};

std::vector<Check> checks() {
  const std::vector<std::string_view> cpu_steps{"shifts and flags", "multiplying and dividing",
                                                "strings", "floating point",
                                                "code that changes itself"};
  return {
      {"Interpreter", "cpu.com", cpu_steps, config::Core::interpreter},
      {"JIT", "cpu.com", cpu_steps, config::Core::jit},
      {"DPMI",
       "dpmi.com",
       {"entering protected mode", "memory", "a real-mode call", "an exception", "freeing"}},
      {"Files",
       "files.com",
       {"writing", "sharing", "locking", "a long name", "reading", "deleting"}},
      {"Native window",
       "window.exe",
       {"making a class", "making a window", "an edit control", "a posted message",
        "painting and a timer"},
       config::Core::automatic,
       true},
  };
}

void put(std::string_view text) {
  platform::write_text(platform::Output::standard, platform::printable_lines(text));
}

void put_label(std::string_view label) { put(fmt::format("{:<16}", label)); }

// Empty if it passed. What the machine says meanwhile is added to `notices`.
std::optional<std::string> failure_of(const Check& check, std::string& notices) {
  constexpr std::chrono::seconds patience(30);
  platform::ScratchFolder folder;
  if (!folder.make()) return "cannot make a temporary folder";
  const std::vector<uint8_t> image = guests::bundled(check.guest);
  const std::filesystem::path drive = platform::to_path(folder.path());
  if (!platform::replace_file(drive / check.guest, std::string(image.begin(), image.end()))) {
    return "cannot write in " + folder.path();
  }
  platform::HostClock clock;
  const std::unique_ptr<platform::Streams> streams = platform::host_streams();
  pc::Log log([&](std::string_view line) { notices += fmt::format("  {}\n", line); });
  const config::Settings settings{.core = check.core, .drives = {{'C', {drive}}}};
  const auto system = std::make_unique<System>(settings, clock, *streams, log);
  const std::string path = fmt::format("C:\\{}", check.guest);
  if (check.needs_desktop) thunks::add_desktop_modules(system->krnl16.builtins());
  const auto started =
      check.needs_desktop ? system->krnl16.start(path, {}) : system->dos.start(path, {});
  if (!started) return started.error().message;
  const pc::Outcome outcome = system->machine.run(patience);
  if (outcome.kind == pc::Outcome::Kind::timed_out) return "timed out";
  if (outcome.kind == pc::Outcome::Kind::crashed) return outcome.report;
  if (outcome.exit_code == 0) return std::nullopt;
  if (outcome.exit_code > check.steps.size())
    return fmt::format("exit status {}", outcome.exit_code);
  return std::string(check.steps[outcome.exit_code - 1]);
}

Milliseconds shortest_sleep() {
  constexpr int rounds = 10;
  platform::HostClock clock;
  for (int i = 0; i < rounds; ++i) clock.sleep(std::chrono::milliseconds(1));
  return clock.now() / rounds;
}

}  // namespace

int self_test(bool headless) {
  platform::exit_on_system_fault(static_cast<uint8_t>(Status::crashed));
  platform::catch_sudden_exits();
  const bool is_linux = platform::host() == platform::Host::posix;
  const auto state = [](std::string_view label, const std::string& fact) {
    put_label(label);
    put(fact + '\n');
  };
  state("dosx", DOSX_VERSION);
  state("Host", platform::describe_host());
  if (!is_linux) state("ANSI code page", std::to_string(platform::ansi_code_page_number()));
  state("Sleep of 1 ms", fmt::format("{:.1f} ms", shortest_sleep().count()));
  bool all_passed = true;
  for (const Check& check : checks()) {
    if (check.needs_desktop && (is_linux || headless)) {
      state(check.name, is_linux ? "skipped: only dosx.exe has them" : "skipped: --headless");
      continue;
    }
    // The label goes first, so that a crash shows where it was.
    put_label(check.name);
    platform::HostClock clock;
    std::string notices;
    const std::optional<std::string> failure = failure_of(check, notices);
    put(failure ? fmt::format("FAILED: {}\n", *failure)
                : fmt::format("ok, {:.0f} ms\n", Milliseconds(clock.now()).count()));
    put(notices);
    all_passed = all_passed && !failure;
  }
  return all_passed ? 0 : 1;
}

}  // namespace dosx::app
