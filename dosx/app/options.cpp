#include "dosx/app/options.h"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>

#include "config/text.h"
#include "dosx/platform/printable.h"
#include "dosx/platform/process.h"
#include "dosx_version.h"

namespace dosx::app {
namespace {

constexpr double longest_timeout_seconds = 1e9;
constexpr std::string_view usage_text =
    R"(Runs DOS programs, DPMI clients and Windows 3.x in standard mode.

Usage: dosx [OPTIONS] PROGRAM [ARGS...]
       dosx [OPTIONS] --windows DIR [PROGRAM [ARGS...]]
       dosx setup wine|otvdm|windows|path [--undo] ...

Options end at PROGRAM; the rest belongs to the guest.

)";
constexpr std::string_view exit_status_text = R"(
The exit status is the guest's, or: 124 time-out, 125 bad options or configuration,
126 not a runnable program, 127 not found, 255 the guest crashed.
)";

std::chrono::nanoseconds read_timeout(std::string_view text) {
  double seconds = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), seconds);
  const bool in_range = seconds > 0 && seconds <= longest_timeout_seconds;
  if (error != std::errc{} || end != text.end() || !in_range) {
    throw UsageError{"--timeout: expected a number of seconds above 0, such as 10 or 0.5, not " +
                     config::in_quotes(text)};
  }
  return std::chrono::ceil<std::chrono::nanoseconds>(std::chrono::duration<double>(seconds));
}

void read_channels(const std::string& list, std::vector<pc::Channel>& channels) {
  for (const std::string& item : CLI::detail::split(list, ',')) {
    const std::string name = config::upper_case(config::trimmed(item));
    const size_t before = channels.size();
    for (size_t i = 0; i < pc::channel_names.size(); ++i) {
      if (name == "ALL" || name == config::upper_case(pc::channel_names[i])) {
        channels.push_back(static_cast<pc::Channel>(i));
      }
    }
    if (channels.size() == before) {
      throw UsageError{fmt::format("--trace: unknown channel {}; {}", config::in_quotes(item),
                                   config::suggestion(item, pc::channel_names))};
    }
  }
}

krnl16::Side read_side(const std::string& text) {
  for (size_t i = 0; i < krnl16::side_names.size(); ++i) {
    if (config::upper_case(text) == config::upper_case(krnl16::side_names[i])) {
      return static_cast<krnl16::Side>(i);
    }
  }
  throw UsageError{fmt::format("--side: unknown side {}; {}", config::in_quotes(text),
                               config::suggestion(text, krnl16::side_names))};
}

class OptionParser {
 public:
  OptionParser() {
    cli_.set_help_flag();
    cli_.allow_windows_style_options(false);
    path("--windows", "DIR", "Start the Windows 3.x that is installed in DIR", options_.windows);
    path("--config", "FILE", "Use this dosx.json instead of searching for one",
         options_.config_file);
    value("--set", "KEY=VALUE", "Override a setting, such as memory.extended=8MiB; repeatable",
          [this](const std::string& text) { options_.overrides.settings.push_back(text); });
    value("--drive", "C=DIR", "Map a drive; repeatable",
          [this](const std::string& text) { options_.overrides.drives.push_back(text); });
    cli_.add_flag("--print-config", options_.print_config,
                  "Print the effective settings as JSON, and exit");
    value("--cpu", "CORE", "auto, interpreter or jit", [this](const std::string& text) {
      options_.overrides.settings.push_back("cpu.core=" + text);
    });
    value("--trace", "LIST",
          "Log calls on stderr: all, or " + config::alternatives(pc::channel_names),
          [this](const std::string& text) { read_channels(text, options_.trace); });
    value("--side", "SIDE",
          "Of a file that holds two programs: " + config::alternatives(krnl16::side_names),
          [this](const std::string& text) { options_.side = read_side(text); });
    cli_.add_flag("--list-imports", options_.list_imports,
                  "List what an NE program imports and what is missing, and exit");
    cli_.add_flag("--stats", options_.stats, "At exit: instructions, calls, peak memory and leaks");
    cli_.add_flag("--headless", options_.headless, "Never open a window");
    path("--screenshot", "FILE.png", "Save the guest's screen when the run ends",
         options_.screenshot);
    path("--script", "FILE", "Play keys, mouse, waits and screenshots", options_.script);
    value("--timeout", "SECONDS", "End the run after this long",
          [this](const std::string& text) { options_.timeout = read_timeout(text); });
    cli_.add_flag("--self-test", options_.self_test,
                  "Check dosx on this machine, and print a report");
    cli_.add_flag("-h,--help", help_, "Print this text");
    cli_.add_flag("--version", version_, "Print the version");
  }

  CommandLine parse(std::span<const std::string> arguments) {
    std::vector<std::string> own = take_own_arguments(arguments);
    std::ranges::reverse(own);  // As CLI11 wants them.
    cli_.parse(own);
    if (help_) return Information{help_text()};
    if (version_) return Information{"dosx " DOSX_VERSION "\n"};
    if (!arguments.empty()) {
      options_.program = arguments.front();
      options_.arguments.assign(arguments.begin() + 1, arguments.end());
    }
    if (options_.self_test) {
      if (options_.program.empty() && !options_.windows) return options_;
      return UsageError{"--self-test runs programs of its own; name none"};
    }
    if (options_.program.empty() && !options_.windows && !options_.print_config) {
      return UsageError{"name a program to run, or a folder with --windows; see dosx --help"};
    }
    if (options_.windows && (options_.side || options_.list_imports)) {
      return UsageError{"--side and --list-imports do not go with --windows"};
    }
    return options_;
  }

 private:
  void value(const std::string& name, const std::string& placeholder, const std::string& help,
             const std::function<void(const std::string&)>& take) {
    cli_.add_option(name, CLI::callback_t{}, help)
        ->type_name(placeholder)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
        ->each(take);
  }

  void path(const std::string& name, const std::string& placeholder, const std::string& help,
            std::optional<std::filesystem::path>& field) {
    value(name, placeholder, help,
          [&field](const std::string& text) { field = platform::to_path(text); });
  }

  const CLI::Option& option_named(const std::string& name) const {
    if (const CLI::Option* option = cli_.get_option_no_throw(name)) return *option;
    std::vector<std::string> names;
    for (const CLI::Option* option : cli_.get_options()) names.push_back(option->get_name());
    const auto meant =
        config::closest(name, std::vector<std::string_view>(names.begin(), names.end()));
    throw UsageError{
        fmt::format("unknown option {}; {}", config::in_quotes(name),
                    meant ? fmt::format("did you mean {}?", *meant) : "see dosx --help")};
  }

  // Leaves PROGRAM and what follows in `arguments`, so that CLI11 never sees the guest's.
  std::vector<std::string> take_own_arguments(std::span<const std::string>& arguments) const {
    std::vector<std::string> own;
    const auto take = [&] { return std::exchange(arguments, arguments.subspan(1)).front(); };
    while (!arguments.empty() && arguments.front().starts_with('-')) {
      const std::string argument = take();
      if (argument == "--") break;
      const size_t equals = argument.find('=');
      const bool joined = equals != std::string::npos;
      const CLI::Option& option = option_named(argument.substr(0, equals));
      own.push_back(option.get_name());
      if (option.get_items_expected_max() == 0) {
        if (joined) throw UsageError{option.get_name() + " takes no value"};
        continue;
      }
      std::string text = joined ? argument.substr(equals + 1) : "";
      if (!joined && !arguments.empty() && !arguments.front().starts_with("--")) text = take();
      if (text.empty()) {
        throw UsageError{
            fmt::format("{0} needs a value: {0} {1}", option.get_name(), option.get_type_name())};
      }
      own.push_back(std::move(text));
    }
    return own;
  }

  std::string help_text() const {
    std::string text(usage_text);
    for (const CLI::Option* option : cli_.get_options()) {
      const bool is_flag = option->get_items_expected_max() == 0;
      const std::string form = option->get_name(false, !option->get_snames().empty()) + " " +
                               (is_flag ? "" : option->get_type_name());
      text += fmt::format("  {:<23}{}\n", form, option->get_description());
    }
    return text + std::string(exit_status_text);
  }

  CLI::App cli_;
  Options options_;
  bool help_ = false;
  bool version_ = false;
};

}  // namespace

CommandLine parse_command_line(std::span<const std::string> arguments) {
  try {
    return OptionParser().parse(arguments);
  } catch (const UsageError& error) {
    return error;
  } catch (const CLI::ParseError& error) {
    return UsageError{platform::printable(error.what())};
  }
}

}  // namespace dosx::app
