#include "dosx/dos/shell/interpreter.h"

#include <fmt/core.h>

#include "dosx/dos/arguments.h"
#include "dosx/dos/names.h"
#include "dosx/dos/shell/batch_text.h"
#include "dosx/platform/text_form.h"

namespace dosx::dos::shell {
namespace {

// The statuses that a host shell gives.
constexpr uint8_t not_runnable_status = 126;
constexpr uint8_t not_found_status = 127;

constexpr size_t longest_line = 0x10000;
// About the most that a character of a line takes, once the line is split into words or commands.
constexpr size_t split_cost = 64;

std::string_view describe(Error error) {
  switch (error) {
    case Error::file_not_found:
    case Error::no_more_files: return "File not found";
    case Error::path_not_found: return "Path not found";
    case Error::too_many_open_files: return "Too many open files";
    case Error::not_enough_memory: return "Not enough memory";
    case Error::arena_trashed: return "Memory allocation error";
    case Error::bad_environment: return "Out of environment space";
    case Error::bad_format: return "Not a DOS program";
    case Error::invalid_drive: return "Invalid drive specification";
    case Error::invalid_handle: return "Invalid handle";
    case Error::current_directory: return "That is the current directory";
    case Error::sharing_violation: return "Sharing violation";
    case Error::lock_violation: return "Lock violation";
    case Error::disk_full: return "Insufficient disk space";
    case Error::file_too_large: return "File is larger than the 4 GiB that DOS can read";
    case Error::read_fault:
    case Error::write_fault:
    case Error::general_failure: return "Device error";
    default: return "Access denied";
  }
}

// The command that `text` begins with, whose name may run into its arguments, as in "CD..".
const NamedBuiltIn* find_built_in(std::string_view text) {
  const std::string name = upper_case(text.substr(0, text.find_first_of(" \t,;=/\\.:+[]\"(")));
  for (const auto table : {batch_commands(), file_commands()}) {
    for (const NamedBuiltIn& command : table) {
      if (command.name == name) return &command;
    }
  }
  return nullptr;
}

Result<std::string> read_script(Drives& drives, const std::string& path) {
  const auto opened = open_path(drives, path, Spelling::long_names, {});
  if (!opened) return opened.error();
  const uint64_t size = opened->node.info.value_or(platform::FileInfo{}).size;
  if (!opened->file || size > largest_batch_file) return Error::bad_format;
  std::string text(size, '\0');
  const auto count = opened->file->read({}, {reinterpret_cast<uint8_t*>(text.data()), text.size()});
  if (!count) return count.error();
  text.resize(*count);
  return text;
}

}  // namespace

Interpreter::Interpreter(System& system, std::string_view options)
    : dos(system), psp_(system.data.current_psp()) {
  std::string whole(options);
  if (const auto line = environment().get(long_line_variable);
      line && options.size() > longest_tail) {
    std::string_view rest = *line;
    take_word(rest, blanks);
    whole = rest;
  }
  set_variable(long_line_variable, "");

  const std::string upper = upper_case(whole);
  const size_t mark = std::min(upper.find("/C"), upper.find("/K"));
  if (mark == std::string::npos || upper[mark + 1] == 'K') frames_.emplace_back(Prompt{});
  if (mark == std::string::npos) return;
  std::string_view line = skip(std::string_view(whole).substr(mark + 2), blanks);
  // A host shell hands over the whole command as one quoted word.
  if (std::string_view rest = line; line.starts_with('"') && trim(line).ends_with('"')) {
    const std::string inner = unquote_argument(trim(line));
    take_word(rest, blanks);
    const bool is_one_word = trim(rest).empty() || quote_argument(inner) == trim(line);
    if (is_one_word && !find_program(inner)) line = whole = inner;
  }
  push_line(expanded(line, nullptr));
}

bool Interpreter::print(std::string_view text, uint16_t target) {
  const auto channel = dos.files.channel(target);
  if (!channel || text.empty()) return true;
  const auto count = channel->write(bytes_of(text));
  if (count && (*count == text.size() || channel->has(info_bit::device))) return true;
  if (target != handle::error) fail(count ? Error::disk_full : count.error(), "standard output");
  return false;
}

void Interpreter::fail(std::string_view message) {
  print(fmt::format("{}\r\n", message), handle::error);
  last_failed_ = true;
}

void Interpreter::fail(Error error, std::string_view subject) {
  fail(fmt::format("{} - {}", describe(error), subject));
}

// The block in guest memory is the only copy, because some programs edit their parent's.
Environment Interpreter::environment() const {
  auto own = Environment::read(dos.memory, dos.data.psp(psp_).get(&Psp::environment));
  return own ? std::move(*own) : Environment{};
}

void Interpreter::store(const Environment& changed) {
  if (changed.strings() == environment().strings()) return;
  if (const auto stored = dos.processes.set_environment(psp_, changed, "COMMAND.COM"); !stored) {
    fail(describe(Error::bad_environment));
  }
}

void Interpreter::set_variable(std::string_view name, std::string_view value) {
  Environment changed = environment();
  changed.set(name, value);
  store(changed);
}

std::string Interpreter::expanded(std::string_view line,
                                  const std::vector<std::string>* parameters) const {
  if (line.find('%') == std::string_view::npos) return std::string(line);
  Environment variables = environment();
  if (!variables.get("ERRORLEVEL")) variables.set("ERRORLEVEL", std::to_string(errorlevel));
  return expand(line, parameters, variables);
}

std::string Interpreter::prompt() {
  constexpr std::string_view codes = "GLBQ$EH";
  constexpr std::string_view symbols = "><|=$\x1B\b";
  const std::string pattern = environment().get("PROMPT").value_or("$N$G");
  const uint8_t drive = dos.drives.current();
  std::string text = "\r\n";
  for (size_t i = 0; i < pattern.size(); ++i) {
    if (pattern[i] != '$') {
      text += pattern[i];
      continue;
    }
    const char code = upper_case(pattern[++i]);
    if (code == 'P' && dos.drives.exists(drive)) text += dos.drives.current_directory(drive);
    if (code == 'N') text += drive_letter(drive);
    if (code == '_') text += "\r\n";
    if (code == 'D') text += date_text(dos.clock.seconds());
    if (code == 'T') text += time_text(dos.clock.seconds());
    if (const size_t index = codes.find(code); index != std::string_view::npos)
      text += symbols[index];
  }
  return text;
}

void Interpreter::push_line(std::string line, bool is_call) {
  frames_.emplace_back(Line{std::move(line), is_call});
}

void Interpreter::push_job(Job job) { frames_.emplace_back(std::move(job)); }

void Interpreter::push_loop(std::function<std::optional<std::string>()> next_line, size_t size) {
  if (auto ration = take_ration(size)) {
    frames_.emplace_back(Loop{std::move(next_line), std::move(*ration)});
  }
}

std::optional<Ration> Interpreter::take_ration(size_t size) {
  Ration ration(dos.shell_memory);
  if (ration.grow_to(size)) return ration;
  fail(describe(Error::not_enough_memory));
  abandon(true);
  return std::nullopt;
}

Interpreter::Batch* Interpreter::batch() {
  for (size_t i = frames_.size(); i-- > 0;) {
    if (auto* found = std::get_if<Batch>(&frames_[i])) return found;
  }
  return nullptr;
}

void Interpreter::leave_loops() {
  for (size_t i = frames_.size(); i-- > 0 && !std::holds_alternative<Batch>(frames_[i]);) {
    if (std::holds_alternative<Loop>(frames_[i]))
      frames_.erase(frames_.begin() + static_cast<ptrdiff_t>(i));
  }
}

void Interpreter::leave_batch() {
  if (batch() == nullptr) return;
  leave_loops();
  const auto found = std::find_if(frames_.rbegin(), frames_.rend(), [](const Frame& frame) {
    return std::holds_alternative<Batch>(frame);
  });
  frames_.erase(std::next(found).base());
}

void Interpreter::abandon(bool keep_prompt) {
  std::erase_if(frames_, [&](const Frame& frame) {
    return !std::holds_alternative<Restore>(frame) &&
           !(keep_prompt && std::holds_alternative<Prompt>(frame));
  });
  echo = true;
}

void Interpreter::exit() { abandon(false); }

void Interpreter::interrupt() {
  abandon(true);
  errorlevel = interrupted_status;
  if (!frames_.empty() && std::holds_alternative<Prompt>(frames_.front()))
    frames_.front() = Prompt{};
}

void Interpreter::child_ended(Result<uint16_t> outcome) {
  set_variable(long_line_variable, "");
  if (!outcome) fail(outcome.error(), launched_);
  errorlevel = outcome ? low_byte(*outcome) : not_runnable_status;
  if (outcome && static_cast<Ending>(high_byte(*outcome)) == Ending::control_c) interrupt();
}

Result<Interpreter::Request> Interpreter::step() {
  constexpr size_t deepest = 256;
  if (frames_.size() > deepest) {
    fail("Batch files are nested too deeply");
    abandon(true);
  }
  // DOS's commands leave ERRORLEVEL alone, but make must hear of a failed one.
  if (frames_.empty())
    return Request{Exit{errorlevel == 0 && last_failed_ ? uint8_t{1} : errorlevel}};
  const auto done = std::visit([this](auto& frame) { return advance(frame); }, frames_.back());
  if (!done) return done.error();
  return std::exchange(request_, {});
}

Result<void> Interpreter::advance(Line& frame) {
  const auto [line, is_call] = std::move(frame);
  frames_.pop_back();
  const std::string_view text = skip(line, " \t,;=@");
  if (text.empty() || text.front() == ':') return {};
  // What a condition guards includes its redirections. A remark has none, but for "REM > FILE".
  if (const NamedBuiltIn* built_in = find_built_in(text)) {
    if (built_in->name == "REM" && !skip(text.substr(3)).starts_with('>')) return {};
    if (built_in->name == "IF") {
      run_command(text, false);
      return {};
    }
  }
  auto ration = take_ration(text.size() * split_cost);
  if (!ration) return {};
  if (const auto commands = parse_pipeline(text)) {
    frames_.emplace_back(Pipeline{
        {commands->begin(), commands->end()}, is_call || commands->size() > 1, std::move(*ration)});
  } else {
    fail(fmt::format("Syntax error - {}", text));
  }
  return {};
}

Result<void> Interpreter::advance(Loop& frame) {
  if (auto line = frame.next_line()) {
    push_line(std::move(*line));
  } else {
    frames_.pop_back();
  }
  return {};
}

// As in DOS, each command of a pipeline ends before the next begins.
Result<void> Interpreter::advance(Pipeline& frame) {
  // The next command would take a part for the whole, and hide the failure.
  if (frame.input && frame.input->has_overflowed()) {
    fail(fmt::format("Pipe is full, so this was not run - {}", trim(frame.commands.front().text)));
    errorlevel = std::max<uint8_t>(errorlevel, 1);
    frames_.pop_back();
    return {};
  }
  const Command command = std::move(frame.commands.front());
  frame.commands.pop_front();
  const auto output =
      frame.commands.empty() ? nullptr : std::make_shared<MemoryFile>(dos.shell_memory);
  const auto input = std::exchange(frame.input, output);
  const bool is_call = frame.is_call;
  if (frame.commands.empty()) frames_.pop_back();
  const bool is_ready =
      (!input || rebind(handle::input, dos.files.adopt(input, open_mode::read), "pipe")) &&
      (!output || rebind(handle::output, dos.files.adopt(output, open_mode::write), "pipe")) &&
      std::all_of(command.redirects.begin(), command.redirects.end(),
                  [&](const Redirect& each) { return redirect(each); });
  if (is_ready) run_command(command.text, is_call);
  return {};
}

Result<void> Interpreter::advance(Restore& frame) {
  static_cast<void>(dos.files.duplicate_onto(frame.parked, frame.handle));
  static_cast<void>(dos.files.close(frame.parked));
  frames_.pop_back();
  return {};
}

Result<void> Interpreter::advance(Prompt& frame) {
  if (!std::exchange(frame.shown, true) && echo) print(prompt());
  const auto input = dos.files.channel(handle::input);
  uint8_t byte = 0;
  const auto count = input ? input->read({&byte, 1}) : input.error();
  if (!count && count.error() >= Error::awaiting_key) return count.error();
  const bool is_over = !count || *count == 0;
  if (!is_over && byte != '\n') {
    if (byte != '\r' && frame.typed.size() < Environment::largest_size)
      frame.typed += static_cast<char>(byte);
    return {};
  }
  std::string line = std::exchange(frame, {}).typed;
  if (line.starts_with(platform::utf8_mark)) line.erase(0, platform::utf8_mark.size());
  if (echo && input && !input->is_console()) print(line + "\r\n");
  if (is_over) frames_.pop_back();
  push_line(expanded(line, nullptr));
  return {};
}

Result<void> Interpreter::advance(Batch& frame) {
  if (frame.position >= frame.text.size()) {
    frames_.pop_back();
    if (batch() == nullptr) echo = true;
    return {};
  }
  const size_t end = std::min(frame.text.find_first_of("\r\n", frame.position), frame.text.size());
  const std::string_view raw =
      skip(std::string_view(frame.text).substr(frame.position, end - frame.position), blanks);
  frame.position = end + 1;
  if (raw.empty() || raw.front() == ':') return {};
  if (raw.size() > longest_line) {
    fail("Line too long");
    return {};
  }
  std::string line = expanded(raw, &frame.parameters);
  if (echo && raw.front() != '@') print(prompt() + line + "\r\n");
  push_line(std::move(line));
  return {};
}

Result<void> Interpreter::advance(Job& frame) {
  auto done = frame();
  if (!done && done.error() >= Error::awaiting_key) return done.error();
  if (!done) fail(describe(done.error()));
  if (!done || *done) frames_.pop_back();
  return {};
}

bool Interpreter::redirect(const Redirect& redirect) {
  using enum Redirect::Kind;
  if (redirect.kind == duplicate) {
    const uint16_t source = low_word(parse_number(redirect.target).value_or(UINT16_MAX));
    return rebind(redirect.handle, dos.files.duplicate(source), redirect.target);
  }
  OpenRequest request;
  if (redirect.kind != read) request = OpenRequest::replace();
  if (redirect.kind == append) request.if_present = IfPresent::open;
  const auto opened = dos.files.open(redirect.target, Spelling::long_names, request);
  if (!opened) return rebind(redirect.handle, opened.error(), redirect.target);
  if (const auto channel = dos.files.channel(opened->handle); channel && redirect.kind == append) {
    // New text goes before the Ctrl-Z that an old editor ends a file with.
    const auto last = channel->seek(UINT32_MAX, platform::Origin::end);
    if (!last || channel->peek() != ascii::end_of_file)
      static_cast<void>(channel->seek(0, platform::Origin::end));
  }
  return rebind(redirect.handle, opened->handle, redirect.target);
}

// Moves the file of the handle `source` to a standard handle, until the command has ended.
bool Interpreter::rebind(uint16_t standard, Result<uint16_t> source, std::string_view subject) {
  if (!source) {
    fail(source.error(), subject);
    return false;
  }
  // A child inherits only the first twenty handles.
  uint16_t parked = sizeof(Psp::handles);
  while (dos.files.channel(parked)) ++parked;
  const bool moved = (!dos.files.channel(standard) || dos.files.duplicate_onto(standard, parked)) &&
                     dos.files.duplicate_onto(*source, standard);
  if (*source != standard) static_cast<void>(dos.files.close(*source));
  frames_.emplace_back(Restore{standard, parked});
  if (!moved) fail(Error::too_many_open_files, subject);
  return moved;
}

std::optional<Node> Interpreter::find_program(const std::string& name) {
  const std::string path = environment().get("PATH").value_or("");
  return dos::find_program(dos.drives, name, path + ';' + std::string(folder_part(dos.shell_path)));
}

void Interpreter::run_command(std::string_view text, bool is_call) {
  text = skip(text, " \t,;=@");
  if (text.empty()) return;
  last_failed_ = false;
  std::string_view tail = text;
  std::string name = unquote(take_word(tail));
  if (name.size() == 2 && name[1] == ':') {
    const uint8_t drive = drive_number(name[0]).value_or(drive_count);
    return dos.drives.exists(drive) ? dos.drives.select(drive) : fail(Error::invalid_drive, name);
  }
  const NamedBuiltIn* built_in = find_built_in(text);
  auto program =
      built_in == nullptr || has_program_extension(name) ? find_program(name) : std::nullopt;
  if (built_in != nullptr && !program)
    return built_in->run(*this, text.substr(built_in->name.size()));
  // A slash belongs to the program's path if that finds one, and otherwise begins a switch.
  if (!program && name.find('/', 1) != std::string::npos) {
    tail = text;
    name = unquote(take_word(tail, " \t,;=/"));
    program = find_program(name);
  }
  if (program) return run_program(*program, name, tail, is_call);
  fail(fmt::format("Bad command or file name - {}", name));
  errorlevel = not_found_status;
}

void Interpreter::run_program(const Node& node, std::string_view name, std::string_view tail,
                              bool is_call) {
  launched_ = name;
  if (upper_case(extension(node.short_path)) == ".BAT") {
    const auto file = read_script(dos.drives, node.short_path);
    if (!file) return child_ended(file.error());
    auto text = batch_text(*file);
    if (!text) {
      errorlevel = not_runnable_status;
      return fail(fmt::format("Cannot run {} - line {}: {}", name, text.error().number,
                              text.error().reason));
    }
    auto ration = take_ration(text->capacity() + tail.size() * split_cost);
    if (!ration) return;
    Batch started{std::move(*text), split_words(tail), std::move(*ration)};
    started.parameters.insert(started.parameters.begin(), launched_);
    if (!is_call) leave_batch();
    frames_.emplace_back(std::move(started));
    return;
  }
  Launch launch{node.short_path, {environment()}};
  launch.bequest.set_tail(tail);
  if (tail.size() > longest_tail) {
    const auto program = dos.processes.read_program(launch.path);
    if (!program) return child_ended(program.error());
    if (!pass_tail(*program, tail, launch.bequest)) {
      errorlevel = not_runnable_status;
      return fail(fmt::format("Command line too long - {}", name));
    }
    store(launch.bequest.environment);
    if (last_failed_) return;
  }
  request_ = std::move(launch);
}

}  // namespace dosx::dos::shell
