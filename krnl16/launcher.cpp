#include "krnl16/launcher.h"

#include <fmt/core.h>

#include "dosx/dos/arguments.h"
#include "dosx/dos/names.h"
#include "dosx/platform/ansi.h"
#include "dosx/platform/code_page.h"
#include "krnl16/ansi.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16 {
namespace {

using Refusal = dos::StartFailure;

// The kernel's DOS process: a PSP and the few instructions of boot_image(), a buffer, and a stack.
constexpr uint16_t buffer_offset = 0x200;
constexpr uint16_t process_size = buffer_offset + DosCalls::buffer_size + 0x2000;
constexpr uint8_t cannot_run = 126;
constexpr size_t longest_os2_tail = 0x7000;

std::vector<uint8_t> boot_image(RealPtr dpmi_entry, abi::Far boot) {
  std::vector<uint8_t> code;
  const auto emit = [&](uint8_t opcode, std::initializer_list<uint16_t> words) {
    code.push_back(opcode);
    for (const uint16_t word : words) code.insert(code.end(), {low_byte(word), high_byte(word)});
  };
  const auto call_dos = [&](uint16_t function) {
    emit(0xB8, {function});  // mov ax, function
    code.insert(code.end(), {0xCD, 0x21});
  };
  emit(0xBC, {process_size});                        // mov sp, process_size
  emit(0xBB, {process_size / dos::paragraph_size});  // mov bx, the same in paragraphs
  call_dos(0x4A00);
  emit(0xB8, {0});                                      // mov ax, 0: a 16-bit client
  emit(0x9A, {dpmi_entry.offset, dpmi_entry.segment});  // call far
  code.insert(code.end(), {0x72, 0x05});                // jc over the jump
  emit(0xEA, {boot.offset, boot.selector.value});       // jmp far
  call_dos(make_word(0x4C, cannot_run));
  return code;
}

platform::Result<NeFile, Refusal> read_program(dos::Kernel& dos, const std::string& program) {
  const auto host_path = dos.host_path(program);
  if (!host_path) return Refusal{Refusal::Kind::not_found, program + ": no such program"};
  auto file = NeFile::read(*host_path);
  if (!file) return Refusal{Refusal::Kind::not_runnable, program + ": " + file.error()};
  return std::move(*file);
}

// Follows a program's imports through the libraries that would be loaded for it.
class ImportList {
 public:
  ImportList(const Builtins& builtins, const SearchPath& search, std::string program)
      : builtins_(builtins), search_(search), program_(std::move(program)) {}

  std::string of(const NeFile& file) {
    for (pending_ = {&file}; !pending_.empty();) {
      const NeFile& next = *pending_.back();
      pending_.pop_back();
      for (const Import& import : next.imports()) add(next.modules[import.module], import);
    }
    std::string text;
    size_t missing = 0;
    for (const auto& [key, line] : lines_) {
      text += fmt::format("{:<9}{}\n", line.is_there ? "ok" : "missing", line.text);
      missing += line.is_there ? 0 : 1;
    }
    return text + fmt::format("{} imported, {} missing\n", lines_.size(), missing);
  }

 private:
  struct Line {
    std::string text;
    bool is_there;
  };

  const NeFile* library(const std::string& name) {
    const auto [entry, is_new] = libraries_.try_emplace(name);
    if (const auto found = is_new ? search_.find_library(name, program_) : std::nullopt) {
      if (auto file = NeFile::read(found->host_path)) {
        entry->second = std::make_unique<NeFile>(std::move(*file));
        pending_.push_back(entry->second.get());
      }
    }
    return entry->second.get();
  }

  void add(const std::string& module, Import import) {
    const Builtin* builtin = builtins_.find(module);
    const NeFile* file = builtin == nullptr || builtin->yields_to_file ? library(module) : nullptr;
    bool is_there = false;
    if (file != nullptr) {
      builtin = nullptr;
      for (const auto& [name, ordinal] : file->ordinals) {
        if (name == import.name || ordinal == import.ordinal) import = {0, ordinal, name};
      }
      is_there = file->entries.contains(import.ordinal);
    } else if (builtin != nullptr) {
      const uint16_t named = import.name.empty() ? 0 : builtin->ordinal_of(import.name);
      if (named != 0) import = {0, named};
      is_there = builtin->exports.contains(import.ordinal);
    }
    import.module = 0;
    lines_[{module, import}] = {describe_import(module, builtin, import), is_there};
  }

  const Builtins& builtins_;
  const SearchPath& search_;
  std::string program_;
  std::map<std::string, std::unique_ptr<NeFile>> libraries_;
  std::vector<const NeFile*> pending_;
  std::map<std::pair<std::string, Import>, Line> lines_;
};

}  // namespace

Launcher::Launcher(dpmi::Host& host, config::Settings settings)
    : host_(host), settings_(std::move(settings)) {}

Launcher::~Launcher() = default;

Builtins& Launcher::builtins() {
  if (!builtins_) builtins_ = std::make_unique<Builtins>(standard_builtins());
  return *builtins_;
}

platform::Result<void, Refusal> Launcher::start(const std::string& program,
                                                const dos::Arguments& arguments, uint16_t show) {
  const auto file = read_program(host_.dos, program);
  if (!file) return file.error();
  if (file->is_library()) {
    return Refusal{Refusal::Kind::not_runnable, program + ": a library, not a program"};
  }
  const std::string words = dos::joined(arguments);
  const std::optional<std::string> tail =
      file->is_for_windows() ? ansi_command_line(words) : platform::utf8_to_cp437(words);
  const size_t room = file->is_for_windows() ? dos::longest_tail : longest_os2_tail;
  if (!tail || tail->size() > room || tail->find('\r') != std::string::npos) {
    return Refusal{Refusal::Kind::bad_arguments,
                   fmt::format("{}: the command line must be at most {} characters of code page "
                               "{}, with no carriage return",
                               program, room,
                               file->is_for_windows() ? platform::ansi_code_page_number() : 437)};
  }
  const RealPtr stub =
      host_.add_protected_stub([this, path = platform::utf8_to_cp437(program).value_or(""),
                                text = *tail, show, booted = false](dpmi::Client&) mutable {
        if (std::exchange(booted, true)) throw cpu::Fault{cpu::Exception::invalid_opcode};
        boot(path, text, show);
      });
  constexpr std::string_view process = "KRNL16.COM";
  host_.dos.add_builtin(
      {std::string(process),
       boot_image(host_.clients.entry(), abi::Far::of(host_.modes.host_code(stub)))});
  const std::string folder = program.substr(0, program.size() - dos::file_name(program).size());
  return host_.dos.start(folder + std::string(process), {});
}

void Launcher::boot(const std::string& program, const std::string& tail, uint16_t show) {
  const abi::Far buffer{buffer_offset, {host_.machine.cpu.segment(cpu::Seg::ds)}};
  Kernel& kernel = *kernels_.emplace_back(
      std::make_unique<Kernel>(host_, settings_, builtins(), program, buffer));
  try {
    const auto file = kernel.search.find_exactly(program);
    const auto task = kernel.tasks.start(file.value_or(SearchPath::Found{program}),
                                         {tail, kernel.current_environment(), show, program});
    if (!task) {
      std::string message = task.error().message;
      std::erase_if(message, [](uint8_t letter) { return letter < ' '; });
      host_.machine.log.notice(platform::cp437_to_utf8(message));
    }
    const uint8_t code = task ? kernel.tasks.run() : cannot_run;
    host_.modes.enter_protected(kernel.client, kernel.own_context);
    kernel.heap.free_all();
    host_.dos.set_current_psp(kernel.client.psp);
    host_.clients.exit(kernel.client, code);
  } catch (const abi::Stopped&) {
    // The machine's own loop finds out why.
    return;
  }
}

platform::Result<std::string, Refusal> Launcher::list_imports(const std::string& program) {
  const auto file = read_program(host_.dos, program);
  if (!file) return file.error();
  const std::string path = platform::utf8_to_cp437(program).value_or("");
  return ImportList(builtins(), SearchPath(host_.dos, settings_, path), path).of(*file);
}

}  // namespace dosx::krnl16
