#include "dosx/app/run.h"

#include <fmt/core.h>

#include <fstream>

#include "dosx/app/launch.h"
#include "dosx/app/self_test.h"
#include "dosx/app/statistics.h"
#include "dosx/frontend/frontend.h"
#include "dosx/platform/printable.h"
#include "dosx/platform/process.h"
#include "dosx/platform/sudden_exit.h"
#include "dosx/platform/watchdog.h"

namespace dosx::app {
namespace {

using platform::Output;

void say(std::string_view line) { platform::write_text(Output::error, std::string(line) + '\n'); }

int report(const Failure& failure) {
  say("dosx: " + platform::printable_lines(failure.message));
  return static_cast<int>(failure.status);
}

int print(std::string_view text) {
  if (platform::write_text(Output::standard, text)) return 0;
  return report({Status::bad_options, "cannot write to standard output"});
}

Failure unwritable_screenshot(const std::filesystem::path& path) {
  return {Status::bad_options, "cannot write the screenshot " + platform::to_utf8(path)};
}

Failure time_out(const Options& options) {
  const std::chrono::duration<double> limit = options.timeout.value_or(platform::Duration{});
  return {Status::timed_out, fmt::format("timed out after {} s", limit.count())};
}

// The machine looks at the clock only between services, and one of them may be slow, or blocked on
// a reader of standard error.
std::unique_ptr<platform::Watchdog> watch_time(const Options& options,
                                               platform::Terminal* terminal) {
  constexpr std::chrono::seconds grace(5);
  if (!options.timeout) return nullptr;
  return std::make_unique<platform::Watchdog>(
      *options.timeout, grace, static_cast<int>(Status::timed_out), [&options, terminal] {
        if (terminal != nullptr) {
          terminal->listen(false);
          terminal->hide();
        }
        report(time_out(options));
      });
}

int status_of(const pc::Outcome& outcome, const Options& options) {
  switch (outcome.kind) {
    case pc::Outcome::Kind::timed_out: return report(time_out(options));
    case pc::Outcome::Kind::crashed:
      return report({Status::crashed, "the guest crashed: " + outcome.report});
    default: return outcome.exit_code;
  }
}

frontend::WindowLink::Opener window_opener(const Options& options, pc::Log& log) {
  if (options.headless) return {};
  const std::string program = platform::to_utf8(platform::to_path(options.program).filename());
  return [&log, title = (options.windows ? "Windows" : platform::printable(program)) + " - dosx"] {
    auto window = platform::open_window(title, {640, 480});
    if (window) return std::move(*window);
    log.notice(fmt::format("running without a window, as --headless does: {}", window.error()));
    return std::unique_ptr<platform::Window>();
  };
}

int run_guest(const Options& options) {
  const auto plan = plan_launch(options);
  if (!plan) return report(plan.error());
  if (options.print_config) return print(config::to_json(plan->settings));

  std::optional<frontend::Script> script;
  if (options.script) {
    auto loaded = frontend::load_script(*options.script);
    if (!loaded) return report({Status::bad_options, loaded.error()});
    script = std::move(*loaded);
  }

  platform::exit_on_system_fault(static_cast<uint8_t>(Status::crashed));
  platform::catch_sudden_exits();
  platform::HostClock clock;
  const std::unique_ptr<platform::Terminal> terminal = platform::open_terminal();
  const auto watchdog = watch_time(options, terminal.get());
  const std::unique_ptr<platform::Streams> streams = platform::host_streams();
  std::function<void(std::string_view)> sink = say;
  pc::Log log([&sink](std::string_view line) { sink(line); });
  for (const pc::Channel channel : options.trace) log.enable(channel);
  const auto system = std::make_unique<System>(plan->settings, clock, *streams, log);
  if (options.list_imports) {
    const auto list = list_imports(*system, *plan, options);
    return list ? print(*list) : report(list.error());
  }
  if (const auto launched = launch(*system, *plan, options); !launched)
    return report(launched.error());
  // Better now than after a long run. Appending leaves an earlier picture whole.
  if (options.screenshot && !std::ofstream(*options.screenshot, std::ios::app)) {
    return report(unwritable_screenshot(*options.screenshot));
  }

  frontend::Frontend front(
      system->machine, system->board,
      {.streams = *streams,
       .write_error = [](std::string_view text) { platform::write_text(Output::error, text); },
       .terminal = terminal.get(),
       .open_window = window_opener(options, log),
       .script = std::move(script),
       .guest = system->as_guest()});
  sink = [&front](std::string_view line) { front.say(line); };
  const pc::Outcome outcome =
      system->machine.run(options.timeout.value_or(platform::Duration::max()));
  front.finish(outcome);
  sink = say;

  const int status = status_of(outcome, options);
  if (options.stats) platform::write_text(Output::error, statistics(*system));
  if (options.screenshot && !pc::save_png(system->board.frame(), *options.screenshot)) {
    return report(unwritable_screenshot(*options.screenshot));
  }
  return status;
}

int reporting_errors(const std::function<int()>& job) {
  try {
    return job();
  } catch (const std::exception& error) {
    return report({Status::crashed, error.what()});
  }
}

}  // namespace

int run(std::span<const std::string> arguments) {
  const CommandLine command = parse_command_line(arguments);
  if (const auto* information = std::get_if<Information>(&command)) return print(information->text);
  if (const auto* error = std::get_if<UsageError>(&command)) {
    return report({Status::bad_options, error->message});
  }
  const auto& options = std::get<Options>(command);
  return reporting_errors(
      [&] { return options.self_test ? self_test(options.headless) : run_guest(options); });
}

int run_for_host(const std::string& program, const std::string& tail) {
  return reporting_errors([&] {
    return run_guest({.overrides = {.settings = {"host_drives=true"}},
                      .program = program,
                      .tail = dos::Tail{tail}});
  });
}

}  // namespace dosx::app
