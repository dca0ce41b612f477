#include "dosx/dos/kernel.h"

#include <fmt/core.h>

#include "dosx/dos/arguments.h"
#include "dosx/dos/host_environment.h"
#include "dosx/dos/names.h"
#include "dosx/dos/services/service.h"
#include "dosx/dos/shell/autoexec.h"
#include "dosx/dos/shell/shells.h"
#include "dosx/dos/shell/syntax.h"
#include "dosx/dos/truncation.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/process.h"

namespace dosx::dos {
namespace {

using StartResult = platform::Result<void, StartFailure>;

constexpr std::array temporary_variables{"TEMP", "TMP", "TMPDIR"};

bool is_folder(Drives& drives, std::string_view path) {
  const auto node = drives.resolve(path, Spelling::long_names);
  return node && node->is_folder();
}

void add_to_path(Environment& environment, std::string_view folder) {
  std::string path = environment.get("PATH").value_or("");
  if (std::ranges::count(split_path(upper_case(path), ";"), folder) != 0) return;
  if (!path.empty() && !path.ends_with(';')) path += ';';
  environment.set("PATH", path.append(folder));
}

// Installers look for the file. What it would do is part of this DOS.
BuiltinProgram share_program(std::string_view folder) {
  constexpr std::string_view message = "SHARE is already installed\r\n$";
  std::vector<uint8_t> image{
      0xBA, 0x08, 0x01,  // mov dx, the message
      0xB4, 0x09,        // mov ah, 9
      0xCD, 0x21,        // int 21h
      0xC3,              // ret
  };
  image.insert(image.end(), message.begin(), message.end());
  return {.path = join(folder, "SHARE.EXE"), .image = std::move(image), .overrides_disk = false};
}

StartFailure refuse_program(std::string_view path, Error error) {
  using enum StartFailure::Kind;
  const auto failure = [&](StartFailure::Kind kind, std::string_view reason) {
    return StartFailure{kind, fmt::format("{}: {}", path, reason)};
  };
  switch (error) {
    case Error::file_not_found:
    case Error::path_not_found: return failure(not_found, "no such program");
    case Error::bad_format: return failure(not_runnable, "not a DOS program, or a damaged one");
    case Error::not_enough_memory:
      return failure(not_runnable, "too large for the conventional memory");
    case Error::bad_environment:
      return failure(bad_arguments, "the environment is larger than the 32 KiB that DOS allows");
    case Error::sharing_violation: return failure(not_runnable, "another program has it open");
    default: return failure(not_runnable, "not a file that can be read");
  }
}

StartFailure refuse_text(std::string_view what, std::string_view text) {
  return {StartFailure::Kind::bad_arguments,
          fmt::format("{} \"{}\" has a character that DOS's code page 437 lacks", what, text)};
}

std::optional<std::string> truncation_of(Drives& drives, std::string_view path) {
  if (drives.builtin(path) != nullptr) return std::nullopt;
  const auto opened = open_path(drives, path, Spelling::short_names, {});
  return opened && opened->file ? describe_truncation(*opened->file) : std::nullopt;
}

// A path that the code page cannot spell names nothing.
std::string spelled_for_dos(std::string_view path) {
  return platform::utf8_to_cp437(path).value_or("");
}

}  // namespace

std::string joined(const Arguments& arguments) {
  if (const auto* tail = std::get_if<Tail>(&arguments))
    return tail->text.empty() ? "" : ' ' + tail->text;
  std::string text;
  for (const std::string& word : std::get<0>(arguments)) text += ' ' + quote_argument(word);
  return text;
}

System::System(pc::Machine& host, pc::Console& screen, const config::Settings& settings,
               platform::Streams& streams)
    : machine(host),
      console(screen),
      redirection(host, streams),
      drives(data, devices, settings),
      xms(host.memory, settings.memory.xms),
      has_terminal(streams.is_terminal(platform::Standard::input)) {
  constexpr uint16_t none = 0xFFFF;
  data.lists.set(&ListOfLists::sharing_retries, 3);
  data.lists.set(&ListOfLists::sharing_delay, 1);
  data.lists.set(&ListOfLists::has_386, 1);
  data.lists.set(&ListOfLists::first_umb, none);
  data.sda.set(&Sda::error_drive, UINT8_MAX);
  // As with BREAK=ON, so that Ctrl-C stops a tool that only works on files.
  data.sda.set(&Sda::break_checking, 1);
  sessions.keep_per_session(line_input);
  sessions.keep_per_session(long_searches);
  sessions.keep_per_session(devices.console().input);
  arena.format(data.end(), low_word(settings.memory.conventional / paragraph_size));
}

struct Kernel::Parts {
  System dos;
  std::map<std::string, std::string> variables;
  shell::Shells shells{dos};
  RealPtr finish;
  uint16_t root = 0;
  Environment inherited;
  std::optional<Environment> booted;

  Environment default_environment(std::string_view folder) const;
  platform::Result<Environment, StartFailure> with_settings(Environment environment) const;
};

Kernel::Kernel(pc::Machine& machine, pc::Console& console, const config::Settings& settings,
               platform::Streams& streams)
    : parts_(new Parts{{machine, console, settings, streams}, settings.environment}) {
  System& dos = parts_->dos;
  services::install(dos);
  if (dos.drives.has_host_drives()) parts_->inherited = inherit_from_host(dos.drives);
  dos.drives.add_builtin(share_program(folder_part(dos.shell_path)));
  parts_->finish = machine.stubs.add_host_call([&dos] {
    if (dos.redirection.drain())
      dos.machine.stop({.exit_code = low_byte(dos.data.sda.get(&Sda::return_code))});
  });
  machine.stubs.add_code({0xEB, 0xFA});  // jmp short back to the host call
  machine.set_vector(vector::terminate, parts_->finish);
  dos.processes.create_root();
  parts_->root = dos.data.current_psp();
  dos.files.open_standard_handles(dos.redirection);
  dos.processes.observe_end([&dos](uint16_t psp, bool) {
    dos.fcbs.forget();
    std::erase_if(dos.long_searches, [&](const auto& held) { return held.second.owner == psp; });
  });
}

Kernel::~Kernel() = default;

Environment Kernel::Parts::default_environment(std::string_view folder) const {
  Environment environment = inherited;
  environment.set("COMSPEC", dos.shell_path);
  // Tools look for their extender and their other passes along PATH.
  add_to_path(environment, folder.size() > 3 ? folder.substr(0, folder.size() - 1) : folder);
  environment.set("PROMPT", environment.get("PROMPT").value_or("$P$G"));
  // Otherwise tools that run at once would choose the same names in the current folder.
  for (const char* name : temporary_variables) {
    environment.set(name, environment.get(name).value_or(dos.drives.scratch_path()));
  }
  return environment;
}

platform::Result<Environment, StartFailure> Kernel::Parts::with_settings(
    Environment environment) const {
  for (const auto& [name, value] : variables) {
    const auto dos_name = platform::utf8_to_cp437(name);
    const auto dos_value = platform::utf8_to_cp437(value);
    if (!dos_name || !dos_value) return refuse_text("the environment variable", name);
    environment.set(*dos_name, *dos_value);
  }
  return environment;
}

void Kernel::boot_for_windows(std::string_view windows_folder) {
  System& dos = parts_->dos;
  const std::string folder = spelled_for_dos(windows_folder);
  Environment defaults = parts_->default_environment(folder + '\\');
  // Programs keep the files that recover a crash there, so a folder that lasts is better.
  if (is_folder(dos.drives, folder + "\\TEMP")) defaults.set("TEMP", folder + "\\TEMP");
  const auto known = parts_->with_settings(defaults);
  parts_->booted = shell::run_autoexec(dos, known ? *known : defaults);
  Environment& booted = *parts_->booted;
  // The file was written for another machine, whose folders and shell may not be here.
  booted.set("COMSPEC", dos.shell_path);
  for (const char* name : temporary_variables) {
    if (!is_folder(dos.drives, booted.get(name).value_or(""))) {
      booted.set(name, defaults.get(name).value_or(""));
    }
  }
  add_to_path(booted, folder);
}

std::string Kernel::search_path() const {
  const auto environment = parts_->with_settings(parts_->booted.value_or(parts_->inherited));
  return environment ? platform::cp437_to_utf8(environment->get("PATH").value_or("")) : "";
}

platform::Result<Pif, StartFailure> Kernel::read_pif(std::string_view dos_path) {
  System& dos = parts_->dos;
  const auto refuse = [&](StartFailure::Kind kind, std::string_view reason) {
    return StartFailure{kind, fmt::format("{}: {}", dos_path, platform::cp437_to_utf8(reason))};
  };
  const auto bytes = read_whole_file(dos_path, Pif::largest_size);
  if (!bytes && bytes.error() == Error::file_too_large) {
    return refuse(StartFailure::Kind::not_runnable, "too large for a PIF file");
  }
  if (!bytes) return refuse_program(dos_path, bytes.error());
  auto pif = Pif::parse(*bytes);
  if (!pif) return refuse(StartFailure::Kind::not_runnable, pif.error());
  const std::string own_folder(folder_part(spelled_for_dos(dos_path)));
  const auto environment =
      parts_->with_settings(parts_->booted.value_or(parts_->default_environment(own_folder)));
  if (!environment) return environment.error();
  const auto fields = {&pif->program, &pif->arguments, &pif->folder};
  for (std::string* field : fields) *field = shell::expand(*field, nullptr, *environment);
  if (!pif->folder.empty() && !is_folder(dos.drives, pif->folder)) {
    return refuse(StartFailure::Kind::not_found, "its folder, " + pif->folder + ", does not exist");
  }
  // A program that has been moved is still found beside its PIF file.
  const std::string folders =
      fmt::format("{};{};{};{}", pif->folder, own_folder, environment->get("PATH").value_or(""),
                  folder_part(dos.shell_path));
  const bool is_relative =
      pif->program.find(':') == std::string::npos && !is_separator(pif->program[0]);
  auto program =
      find_program(dos.drives, is_relative ? join(pif->folder, pif->program) : pif->program, "");
  if (!program) program = find_program(dos.drives, std::string(file_name(pif->program)), folders);
  if (!program) {
    return refuse(StartFailure::Kind::not_found,
                  "its program, " + pif->program + ", does not exist");
  }
  pif->program = program->short_path;
  for (std::string* field : fields) *field = platform::cp437_to_utf8(*field);
  return std::move(*pif);
}

StartResult Kernel::start(std::string_view dos_path, const Arguments& arguments) {
  System& dos = parts_->dos;
  const auto* given = std::get_if<std::vector<std::string>>(&arguments);
  std::vector<std::string> words;
  for (const std::string& argument : given != nullptr ? *given : std::vector{joined(arguments)}) {
    const auto word = platform::utf8_to_cp437(argument);
    if (!word) return refuse_text("the argument", argument);
    words.push_back(*word);
  }
  std::string path = spelled_for_dos(dos_path);
  if (!dos.drives.existing(path, Spelling::short_names)) {
    const auto found = find_program(dos.drives, path, spelled_for_dos(search_path()));
    if (found) path = found->short_path;
  }
  const std::string kind = upper_case(extension(path));
  if (kind == ".BAT") {
    const auto batch = dos.drives.existing(path, Spelling::long_names);
    if (!batch || !batch->is_file())
      return refuse_program(dos_path, batch ? Error::access_denied : batch.error());
    path = batch->short_path;
    if (given != nullptr)
      words.insert(words.begin(), {"/C", path});
    else
      words[0].insert(0, " /C " + path);
  }
  if (const auto damage = kind == ".BAT" ? std::nullopt : truncation_of(dos.drives, path)) {
    return StartFailure{StartFailure::Kind::not_runnable, fmt::format("{}: {}", dos_path, *damage)};
  }
  const auto program = dos.processes.read_program(kind == ".BAT" ? dos.shell_path : path);
  if (!program) return refuse_program(dos_path, program.error());
  // DOS would jump into any file at all.
  if (!program->image.header && kind != ".COM" && dos.drives.builtin(program->path) == nullptr) {
    return refuse_program(dos_path, Error::bad_format);
  }

  auto environment = parts_->with_settings(parts_->booted.value_or(
      parts_->default_environment(folder_part(kind == ".BAT" ? path : program->path))));
  if (!environment) return environment.error();
  // Programs follow the chain of parents to find the master environment.
  if (const auto set = dos.processes.set_environment(parts_->root, *environment, dos.shell_path);
      !set)
    return refuse_program(dos_path, set.error());
  Bequest bequest{std::move(*environment)};
  if (given != nullptr ? !pass_arguments(*program, words, dos.arena, dos.data, bequest)
                       : !pass_tail(*program, words[0], bequest)) {
    return StartFailure{StartFailure::Kind::bad_arguments,
                        fmt::format("{}: the command line is too long for this program, or has a "
                                    "carriage return; DOS passes {} characters",
                                    dos_path, longest_tail)};
  }

  const uint16_t root = parts_->root;
  dos.machine.cpu.load_segment(cpu::Seg::ss, root);
  dos.machine.cpu.registers().set(cpu::Reg32::esp,
                                  dos.arena.mcb(root).get(&Mcb::paragraphs) * paragraph_size);
  dos.machine.jump(parts_->finish);
  dos.processes.save_caller();
  const auto child = dos.processes.load(*program, bequest);
  if (!child) return refuse_program(dos_path, child.error());
  dos.processes.enter(*child);
  return {};
}

std::optional<std::string> Kernel::dos_path(const std::filesystem::path& host_path) {
  const auto path = parts_->dos.drives.dos_path(host_path);
  if (!path) return std::nullopt;
  return platform::cp437_to_utf8(*path);
}

bool Kernel::mount(const std::filesystem::path& folder) {
  return parts_->dos.drives.mount(folder).has_value();
}

std::optional<std::filesystem::path> Kernel::host_path(std::string_view dos_path) {
  const auto node = parts_->dos.drives.existing(spelled_for_dos(dos_path), Spelling::long_names);
  if (!node || node->builtin != nullptr) return std::nullopt;
  return platform::to_path(node->host_path);
}

std::optional<std::filesystem::path> Kernel::writable_host_path(std::string_view dos_path) {
  const auto opened = open_path(parts_->dos.drives, spelled_for_dos(dos_path),
                                Spelling::short_names, {open_mode::read_write});
  if (!opened || !opened->file) return std::nullopt;
  return platform::to_path(opened->node.host_path);
}

Result<std::string> Kernel::read_whole_file(std::string_view dos_path, size_t limit) {
  return dos::read_whole_file(parts_->dos.drives, spelled_for_dos(dos_path), limit);
}

Result<void> Kernel::edit_file(std::string_view dos_path, size_t limit,
                               const platform::Edit& edit) {
  return dos::edit_file(parts_->dos.drives, spelled_for_dos(dos_path), limit, edit);
}

std::string Kernel::current_directory() const {
  const Drives& drives = parts_->dos.drives;
  return platform::cp437_to_utf8(drives.current_directory(drives.current()));
}

Result<void> Kernel::change_directory(std::string_view dos_path) {
  Drives& drives = parts_->dos.drives;
  const auto node = drives.resolve(spelled_for_dos(dos_path), Spelling::long_names);
  if (!node) return node.error();
  const auto changed = drives.change_directory(*node);
  if (changed) drives.select(node->drive);
  return changed;
}

void Kernel::add_builtin(BuiltinProgram program) {
  parts_->dos.drives.add_builtin(std::move(program));
}

void Kernel::observe_process_end(EndObserver observer) {
  parts_->dos.processes.observe_end(std::move(observer));
}

uint16_t Kernel::current_psp() const { return parts_->dos.data.current_psp(); }
void Kernel::set_current_psp(uint16_t psp) { parts_->dos.data.sda.set(&Sda::current_psp, psp); }
void Kernel::lend_streams_to_console(bool lent) { parts_->dos.files.lend_streams_to_console(lent); }
void Kernel::expect_keys(bool on) { parts_->dos.files.expect_keys(on); }

void Kernel::close_files(uint16_t psp) { parts_->dos.files.close_all(psp); }
Arena& Kernel::arena() { return parts_->dos.arena; }
Sessions& Kernel::sessions() { return parts_->dos.sessions; }
memory::Ref<Sda> Kernel::sda() const { return parts_->dos.data.sda; }

}  // namespace dosx::dos
