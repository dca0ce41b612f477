#include "dosx/windows/extender.h"

#include <fmt/core.h>

#include <utility>

#include "dosx/pc/call.h"

namespace dosx::windows {
namespace {

using namespace cpu::names;

// What the program keeps after its PSP. Its stack follows.
struct Workspace {
  std::array<uint8_t, 16> code;
  dos::ExecBlock parameters;
  std::array<char, 0x80> kernel_path;
};

constexpr uint16_t workspace_offset = sizeof(dos::Psp);
constexpr uint16_t stack_size = 0x200;
constexpr uint16_t program_size = 0x200 + stack_size;
static_assert(workspace_offset + sizeof(Workspace) <= program_size - stack_size);

constexpr uint8_t restart_exit_code = 0x42;
constexpr uint8_t failure_exit_code = 126;
constexpr uint16_t standard_mode_flag = 1;
constexpr uint32_t largest_environment = 0x8000;

struct Environment {
  std::vector<std::string> variables;
  std::string program;
};

Environment read_environment(memory::AddressSpace& memory, uint16_t segment) {
  Environment environment;
  const Linear start = RealPtr::at(segment).linear();
  uint32_t offset = 0;
  while (offset < largest_environment) {
    std::string variable = memory.read_string(start + offset, largest_environment - offset);
    offset += static_cast<uint32_t>(variable.size()) + 1;
    if (variable.empty()) break;
    environment.variables.push_back(std::move(variable));
  }
  environment.program = memory.read_string(start + offset + 2, sizeof(Workspace::kernel_path) - 8);
  return environment;
}

// WSWAP and Setup put "krnl286" first in the tail, whatever the processor.
dos::CommandTail without_kernel_name(dos::CommandTail tail) {
  std::string text(tail.text.data(), std::min<size_t>(tail.length, tail.text.size() - 1));
  const size_t start = std::min(text.find_first_not_of(' '), text.size());
  const size_t end = std::min(text.find(' ', start), text.size());
  std::string word = text.substr(start, end - start);
  for (char& letter : word) letter = static_cast<char>(std::toupper(static_cast<uint8_t>(letter)));
  if (!word.starts_with("KRNL286") && !word.starts_with("KRNL386")) return tail;
  text.erase(0, end);
  tail = {.length = static_cast<uint8_t>(text.size())};
  std::ranges::copy(text + '\r', tail.text.begin());
  return tail;
}

}  // namespace

Extender::Extender(dpmi::Host& host, const config::Settings& settings)
    : host_(host),
      machine_(host.machine),
      wanted_(settings.windows_kernel),
      has_xms_(settings.memory.xms >= config::mib),
      kernel_286_(host),
      exit_request_(host),
      previous_multiplex_(machine_.vector(0x2F)) {
  machine_.set_vector(0x2F, host.add_real_stub([this] { serve_multiplex(); }));
  const auto add_step = [&](void (Extender::*step)(), uint8_t vector) {
    const RealPtr start = host.add_real_stub([this, step] { (this->*step)(); });
    machine_.stubs.add_code({0xCD, vector});  // int vector
    return start;
  };
  program_ = add_step(&Extender::announce_start, 0x2F);
  add_step(&Extender::run_kernel, 0x21);
  add_step(&Extender::after_exec, 0x21);
  host.add_real_stub([this] { exit_code_ = machine_.cpu.registers().get(al); });
  end_step_ = add_step(&Extender::announce_end, 0x2F);
  exit_step_ = add_step(&Extender::exit, 0x21);
  constexpr uint8_t jump_far = 0xEA;
  // WIN.COM looks for the file before it runs it.
  host.dos.add_builtin({"DOSX.EXE",
                        {jump_far, low_byte(program_.offset), high_byte(program_.offset),
                         low_byte(program_.segment), high_byte(program_.segment)},
                        {"KRNL386.EXE", "KRNL286.EXE"}});
}

platform::Result<void, dos::StartFailure> Extender::start(const std::string& folder,
                                                          const std::vector<std::string>& command) {
  // WIN.COM is also what switches between Windows and its DOS boxes, and runs the program that an
  // installer asks for during a restart.
  const std::string loader = folder + "\\WIN.COM";
  const auto has = [&](const char* name) { return host_.dos.host_path(folder + name).has_value(); };
  // Only Workgroups 3.11 has this driver. Its WIN.COM refuses /S, and has another option for it.
  const bool is_workgroups = has("\\SYSTEM\\IFSMGR.386");
  if (has_xms_ && has("\\WIN.COM") && has("\\SYSTEM\\WSWAP.EXE") &&
      (is_workgroups || has("\\SYSTEM\\DSWAP.EXE"))) {
    std::vector<std::string> arguments{is_workgroups ? "/D:T" : "/S"};
    arguments.insert(arguments.end(), command.begin(), command.end());
    return host_.dos.start(loader, arguments);
  }
  own_folder_ = folder;
  return host_.dos.start(folder + "\\SYSTEM\\DOSX.EXE", command);
}

bool Extender::is_in_front() const {
  return running_ && host_.dos.sessions().current() == session_;
}

bool Extender::ask_to_exit() { return running_ && is_in_front() && exit_request_.send(*running_); }

void Extender::fail(std::string_view message) {
  machine_.log.notice(fmt::format("cannot start Windows: {}", message));
  exit_code_ = failure_exit_code;
}

void Extender::announce_start() {
  const uint16_t psp = host_.dos.current_psp();
  cpu::Registers& registers = machine_.cpu.registers();
  machine_.cpu.load_segment(ss, psp);
  registers.set(sp, program_size);
  static_cast<void>(host_.dos.arena().resize(psp, program_size / dos::paragraph_size));

  const memory::Ref<dos::Psp> process(machine_.memory, RealPtr::at(psp));
  process.set(&dos::Psp::tail, without_kernel_name(process.get(&dos::Psp::tail)));
  const std::string own_path =
      read_environment(machine_.memory, process.get(&dos::Psp::environment)).program;
  const std::string folder = own_path.substr(0, own_path.rfind('\\'));
  auto kernel = find_kernel(host_.dos, folder, wanted_);
  if (!kernel || running_ || !host_.set_ring(kernel->is_3_0() ? 1 : dpmi::client_ring)) {
    fail(!kernel    ? kernel.error()
         : running_ ? "it is running already"
                    : "version 3.0 cannot run under another DPMI program");
    return machine_.jump(exit_step_);
  }
  running_ = *kernel;
  session_ = host_.dos.sessions().current();
  for (const std::string& warning :
       check_profiles(host_.dos, folder.substr(0, folder.rfind('\\')))) {
    machine_.log.notice(warning);
  }
  host_.dos.lend_streams_to_console(true);

  registers.general = {0x1605, 0, standard_mode_flag, 0, program_size, 0, 0, kernel->version};
  machine_.cpu.load_segment(ds, 0);
  machine_.cpu.load_segment(es, 0);
}

// The kernel finds the Windows folder through `windir`, which WIN.COM sets, and COMMAND.COM through
// the PATH that an AUTOEXEC.BAT would have set.
uint16_t Extender::make_environment(uint16_t psp) {
  const memory::Ref<dos::Psp> process(machine_.memory, RealPtr::at(psp));
  Environment environment = read_environment(machine_.memory, process.get(&dos::Psp::environment));
  std::vector<std::string>& variables = environment.variables;
  const auto variable = [&](const std::string& prefix) -> std::string& {
    const auto found = std::ranges::find_if(
        variables, [&](const std::string& each) { return each.starts_with(prefix); });
    return found != variables.end() ? *found : variables.emplace_back(prefix);
  };
  const std::string shell = variable("COMSPEC=").substr(std::string_view("COMSPEC=").size());
  variable("PATH=") += ';' + shell.substr(0, shell.rfind('\\') + 1);
  if (own_folder_) {
    variable("PATH=") += ';' + *own_folder_;
    variable("windir=") = "windir=" + *own_folder_;
  }
  std::string block;
  for (const std::string& each : variables) block += each + '\0';
  const auto paragraphs = low_word(dos::paragraphs_for(static_cast<uint32_t>(block.size()) + 1));
  if (!host_.dos.arena().resize(psp, program_size / dos::paragraph_size + paragraphs)) return 0;
  machine_.memory.write_string(RealPtr::at(psp, program_size).linear(), block);
  return psp + program_size / dos::paragraph_size;
}

void Extender::run_kernel() {
  cpu::Registers& registers = machine_.cpu.registers();
  if (!running_ || registers.get(cx) != 0) {
    fail("a resident program refuses to run with it");
    return machine_.jump(end_step_);
  }
  // A 286 descriptor has no room for a higher base, and Windows 3.0 looks at no more.
  if (running_->is_286 || running_->is_3_0()) host_.clients.set_next_ceiling({16 * config::mib});

  const uint16_t psp = host_.dos.current_psp();
  const RealPtr workspace = RealPtr::at(psp, workspace_offset);
  parameters_ = workspace + offsetof(Workspace, parameters);
  const RealPtr path = workspace + offsetof(Workspace, kernel_path);
  machine_.memory.write_string(path.linear(), running_->path);
  machine_.memory.write(
      parameters_.linear(),
      dos::ExecBlock{.environment = make_environment(psp),
                     .tail = RealPtr::at(psp, offsetof(dos::Psp, tail)),
                     .first_fcb = RealPtr::at(psp, offsetof(dos::Psp, first_fcb)),
                     .second_fcb = RealPtr::at(psp, offsetof(dos::Psp, second_fcb))});
  machine_.cpu.load_segment(ds, psp);
  machine_.cpu.load_segment(es, psp);
  registers.set(dx, path.offset);
  registers.set(bx, parameters_.offset);
  awaits_start_ = running_->is_286 && running_->is_3_0();
  registers.set(ax, awaits_start_ ? 0x4B01 : 0x4B00);
}

void Extender::after_exec() {
  cpu::Registers& registers = machine_.cpu.registers();
  if (registers.test(cpu::flag::carry)) {
    fail(fmt::format("DOS could not load the kernel (error {})", registers.get(ax)));
    return machine_.jump(end_step_);
  }
  // DOS comes back here twice from function 4B01h: with the kernel loaded, and when it has ended.
  if (std::exchange(awaits_start_, false)) {
    return kernel_286_.start(machine_.memory.read<dos::ExecBlock>(parameters_.linear()));
  }
  registers.set(ah, 0x4D);
}

void Extender::announce_end() {
  cpu::Registers& registers = machine_.cpu.registers();
  running_.reset();
  exit_request_.withdraw();
  host_.dos.lend_streams_to_console(false);
  host_.set_ring(dpmi::client_ring);
  host_.clients.set_next_ceiling(memory::layout::shared_blocks);
  registers.set(ax, 0x1606);
  registers.set(dx, standard_mode_flag);
}

void Extender::exit() {
  if (own_folder_ && !running_ && exit_code_ == restart_exit_code) {
    // The program that was named at the first start does not run again.
    memory::Ref<dos::Psp>(machine_.memory, RealPtr::at(host_.dos.current_psp()))
        .set(&dos::Psp::tail, {0, {'\r'}});
    return machine_.jump(program_);
  }
  machine_.cpu.registers().set(ax, make_word(0x4C, exit_code_));
}

void Extender::serve_multiplex() {
  constexpr uint16_t get_windows_version = 0x160A;
  constexpr uint16_t check_for_switcher = 0x4680;
  constexpr uint16_t standard_mode = 2;
  const uint16_t function = machine_.cpu.registers().get(ax);
  if (!running_ || function != (running_->is_3_0() ? check_for_switcher : get_windows_version)) {
    return machine_.jump(previous_multiplex_);
  }
  machine_.return_from_interrupt();
  pc::Call call(machine_, pc::Channel::dos);
  call.name(0x2F, function, "check for Windows");
  call.set(ax, 0);
  if (function == check_for_switcher) {
    // The task switcher of 3.0 is part of its DOSX. Told that another one runs, it does not call
    // it.
    return machine_.log.missing("starting a DOS program from Windows 3.0");
  }
  call.set(bx, running_->version);
  call.set(cx, standard_mode);
}

}  // namespace dosx::windows
