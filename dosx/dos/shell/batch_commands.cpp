// The commands that steer a batch file or change the shell's own state.

#include <fmt/core.h>

#include "dosx/dos/names.h"
#include "dosx/dos/shell/batch_text.h"
#include "dosx/dos/shell/interpreter.h"

namespace dosx::dos::shell {
namespace {

void say(Interpreter& shell, std::string_view line) { shell.print(fmt::format("{}\r\n", line)); }

// For a command whose only argument is ON or OFF. Gives the new state.
bool toggle(Interpreter& shell, std::string_view name, std::string_view arguments, bool state) {
  const std::string word = upper_case(trim(skip(arguments)));
  if (word == "ON" || word == "OFF") return word == "ON";
  if (word.empty()) {
    say(shell, fmt::format("{} is {}", name, state ? "on" : "off"));
  } else {
    shell.fail("Must specify ON or OFF");
  }
  return state;
}

void echo_command(Interpreter& shell, std::string_view arguments) {
  const std::string word = upper_case(trim(arguments));
  if (word.empty() || word == "ON" || word == "OFF") {
    shell.echo = toggle(shell, "ECHO", word, shell.echo);
  } else {
    say(shell, arguments.substr(1));
  }
}

void set_command(Interpreter& shell, std::string_view arguments) {
  arguments = skip(arguments, blanks);
  const size_t equals = arguments.find('=');
  if (arguments.empty()) {
    const Environment environment = shell.environment();
    for (const std::string& text : environment.strings()) say(shell, text);
  } else if (equals == 0 || equals == std::string_view::npos) {
    shell.fail("Syntax error");
  } else {
    shell.set_variable(arguments.substr(0, equals), arguments.substr(equals + 1));
  }
}

void path_command(Interpreter& shell, std::string_view arguments) {
  const std::string_view value = trim(skip(arguments, " \t="));
  if (!value.empty()) return shell.set_variable("PATH", value == ";" ? "" : upper_case(value));
  const auto path = shell.environment().get("PATH");
  say(shell, path ? "PATH=" + *path : "No Path");
}

// Takes the condition from the front of `text`. Empty if it is malformed.
std::optional<bool> take_condition(Interpreter& shell, std::string_view& text) {
  const std::string_view first = take_word(text);
  if (skip(text, blanks).starts_with("==") && (upper_case(first) != "ERRORLEVEL")) {
    return first == take_word(text);
  }
  if (upper_case(first) == "EXIST") {
    Search search{.spelling = Spelling::long_names,
                  .allowed = attribute::hidden | attribute::system};
    return static_cast<bool>(find_first(shell.dos.drives, search, unquote(take_word(text))));
  }
  const auto level =
      upper_case(first) == "ERRORLEVEL" ? parse_number(take_word(text)) : std::nullopt;
  if (!level) return std::nullopt;
  return shell.errorlevel >= *level;
}

void if_command(Interpreter& shell, std::string_view arguments) {
  std::string_view rest = arguments;
  const bool negated = upper_case(take_word(rest)) == "NOT";
  if (!negated) rest = arguments;
  const auto holds = take_condition(shell, rest);
  if (!holds || skip(rest).empty())
    return shell.fail(fmt::format("Syntax error - IF{}", arguments));
  if (*holds != negated) shell.push_line(std::string(rest));
}

void goto_command(Interpreter& shell, std::string_view arguments) {
  constexpr size_t significant = 8;
  Interpreter::Batch* batch = shell.batch();
  if (batch == nullptr) return;
  arguments = skip(arguments, " \t,;=:");
  const std::string wanted = upper_case(take_word(arguments));
  // DOS compares eight characters, but a label that matches in full is surely the one meant.
  std::optional<size_t> place;
  for (std::string_view rest = batch->text; !rest.empty();) {
    const std::string label = label_in(take_line(rest));
    if (label.empty()) continue;
    if (label == wanted ||
        (!place && label.substr(0, significant) == wanted.substr(0, significant))) {
      place = batch->text.size() - rest.size();
    }
    if (label == wanted) break;
  }
  batch->position = place.value_or(batch->text.size());
  if (!place && wanted != "EOF") shell.fail(fmt::format("Label not found - {}", wanted));
  shell.leave_loops();
}

std::deque<std::string> loop_items(Interpreter& shell, std::string_view set) {
  std::deque<std::string> items;
  for (const std::string& word : split_words(set)) {
    if (items.size() > Interpreter::most_files) break;
    const std::string path = unquote(word);
    if (!has_wildcards(word)) {
      items.push_back(word);
    } else if (const auto all =
                   find_all(shell.dos.drives, {.spelling = Spelling::long_names}, path)) {
      for (const Found& found : *all) items.push_back(join(folder_part(path), found.short_name));
    }
  }
  return items;
}

void for_command(Interpreter& shell, std::string_view arguments) {
  const size_t open = arguments.find('(');
  const size_t close = arguments.find(')', open);
  const std::vector<std::string> head = split_words(arguments.substr(0, open));
  std::string_view body = close == std::string_view::npos ? "" : arguments.substr(close + 1);
  if (head.size() != 2 || head[0].size() != 2 || head[0][0] != '%' || upper_case(head[1]) != "IN" ||
      upper_case(take_word(body)) != "DO") {
    return shell.fail(fmt::format("Syntax error - FOR{}", arguments));
  }
  std::deque<std::string> all = loop_items(shell, arguments.substr(open + 1, close - open - 1));
  if (all.size() > Interpreter::most_files) return shell.fail("Too many files");
  size_t size = body.size();
  for (const std::string& item : all) size += sizeof(std::string) + item.size();
  shell.push_loop(
      [items = std::move(all), variable = head[0],
       pattern = std::string(body)]() mutable -> std::optional<std::string> {
        if (items.empty()) return std::nullopt;
        std::string line = pattern;
        for (size_t at = 0; (at = line.find(variable, at)) != std::string::npos &&
                            line.size() < Environment::largest_size;
             at += items.front().size()) {
          line.replace(at, variable.size(), items.front());
        }
        items.pop_front();
        return line;
      },
      size);
}

void shift_command(Interpreter& shell, std::string_view) {
  Interpreter::Batch* batch = shell.batch();
  if (batch != nullptr && !batch->parameters.empty())
    batch->parameters.erase(batch->parameters.begin());
}

void exit_command(Interpreter& shell, std::string_view arguments) {
  const Operands operands(arguments);
  if (const auto code = operands.paths.empty() ? std::nullopt : parse_number(operands.paths[0])) {
    shell.errorlevel = low_byte(*code);
  }
  operands.has('B') && shell.batch() != nullptr ? shell.leave_batch() : shell.exit();
}

void pause_command(Interpreter& shell, std::string_view) {
  say(shell, "Press any key to continue . . .");
  shell.push_job([&shell]() -> Result<bool> {
    const auto input = shell.dos.files.channel(handle::input);
    if (!input) return true;
    std::array<uint8_t, 1> key{};
    if (const auto count = input->read(key, true); !count) return count.error();
    if (input->is_console() && key[0] == ascii::control_c) return Error::control_c;
    return !input->is_console() || key[0] != 0;
  });
}

void call_command(Interpreter& shell, std::string_view arguments) {
  shell.push_line(std::string(arguments), true);
}

// There is no upper memory, so the program loads low.
void load_high(Interpreter& shell, std::string_view arguments) {
  shell.push_line(std::string(arguments));
}

void show_only(Interpreter& shell, std::string_view arguments, std::string_view line) {
  Operands(arguments).paths.empty() ? say(shell, line)
                                    : shell.fail("This setting cannot be changed");
}

constexpr auto batch_table = std::to_array<NamedBuiltIn>({
    {"BREAK",
     [](Interpreter& shell, std::string_view arguments) {
       const memory::Ref<uint8_t> flag = shell.dos.data.sda.field(&Sda::break_checking);
       flag.store(toggle(shell, "BREAK", arguments, flag.load() != 0) ? 1 : 0);
     }},
    {"CALL", call_command},
    {"CHCP",
     [](Interpreter& shell, std::string_view arguments) {
       if (parse_number(trim(arguments)) != Country::code_page)
         show_only(shell, arguments, "Active code page: 437");
     }},
    {"CLS",
     [](Interpreter& shell, std::string_view) {
       const auto output = shell.dos.files.channel(handle::output);
       if (output && output->is_console()) shell.dos.console.clear();
     }},
    {"DATE",
     [](Interpreter& shell, std::string_view arguments) {
       show_only(shell, arguments, "Current date is " + date_text(shell.dos.clock.seconds()));
     }},
    {"ECHO", echo_command},
    {"EXIT", exit_command},
    {"FOR", for_command},
    {"GOTO", goto_command},
    {"IF", if_command},
    {"LH", load_high},
    {"LOADHIGH", load_high},
    {"PATH", path_command},
    {"PAUSE", pause_command},
    {"PROMPT", [](Interpreter& shell,
                  std::string_view arguments) { shell.set_variable("PROMPT", skip(arguments)); }},
    {"REM", [](Interpreter&, std::string_view) {}},
    {"SET", set_command},
    {"SHIFT", shift_command},
    {"TIME",
     [](Interpreter& shell, std::string_view arguments) {
       show_only(shell, arguments, "Current time is " + time_text(shell.dos.clock.seconds()));
     }},
    {"VER", [](Interpreter& shell, std::string_view) { say(shell, "\r\ndosx, DOS version 5.00"); }},
    {"VERIFY",
     [](Interpreter& shell, std::string_view arguments) {
       shell.dos.verify_writes = toggle(shell, "VERIFY", arguments, shell.dos.verify_writes);
     }},
});

}  // namespace

std::string date_text(platform::LocalTime time) {
  const auto date = to_calendar(time).date;
  return fmt::format("{:02}-{:02}-{}", unsigned{date.month()}, unsigned{date.day()},
                     int{date.year()});
}

std::string time_text(platform::LocalTime time) {
  const auto clock = to_calendar(time).time;
  return fmt::format("{:2}:{:02}:{:02}", clock.hours().count(), clock.minutes().count(),
                     clock.seconds().count());
}

std::span<const NamedBuiltIn> batch_commands() { return batch_table; }

}  // namespace dosx::dos::shell
