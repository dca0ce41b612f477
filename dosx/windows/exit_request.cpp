#include "dosx/windows/exit_request.h"

#include "dosx/dos/open_file.h"
#include "dosx/dpmi/upcall.h"
#include "dosx/guests/bundled.h"
#include "dosx/windows/kernel_tables.h"

namespace dosx::windows {
namespace {

constexpr std::string_view program_name = "DOSXEXIT.EXE";
constexpr uint16_t win_exec_ordinal = 166;
constexpr uint16_t post_app_message_ordinal = 116;
constexpr uint16_t timer_message = 0x0113;
constexpr uint8_t timer_argument_bytes = 10;

}  // namespace

ExitRequest::ExitRequest(dpmi::Host& host)
    : host_(host),
      post_next_(host.add_protected_stub([this](dpmi::Client&) { post_next(); })),
      timer_procedure_(
          host.add_protected_stub([this](dpmi::Client&) { enter_timer_procedure(); })) {
  pc::Stubs& stubs = host.machine.stubs;
  stubs.add_code({0xCB});                                     // retf
  return_ = stubs.add_code({0xCA, timer_argument_bytes, 0});  // retf 10
  command_ = stubs.add_code(dos::bytes_of(program_name));
  stubs.add_code({0});
  host.dos.add_builtin({.path = std::string(program_name),
                        .image = guests::bundled("exit.exe"),
                        .companions = {"KRNL386.EXE", "KRNL286.EXE"},
                        .overrides_disk = false});
}

bool ExitRequest::send(const KernelFile& kernel) {
  if (state_ == State::due || state_ == State::posting) return false;
  const auto find = [&](const std::string& path, uint16_t ordinal) {
    const auto file = ne::NeFile::read(host_.dos.host_path(path).value_or(""));
    return file ? find_export(host_, *file, ordinal) : std::nullopt;
  };
  const auto post = find(kernel.folder() + "\\USER.EXE", post_app_message_ordinal);
  const auto exec = find(kernel.path, win_exec_ordinal);
  if (!post || !exec || !host_.descriptors.is_present(post->selector) ||
      find_tasks(host_).empty()) {
    return false;
  }
  post_app_message_ = *post;
  win_exec_ = *exec;
  state_ = State::due;
  host_.machine.post([this, session = host_.dos.sessions().current()] { interrupt(session); });
  return true;
}

void ExitRequest::interrupt(dos::SessionId session) {
  dpmi::Client* windows = host_.clients.primary();
  if (state_ != State::due) return;
  if (windows == nullptr || !windows->edits_ldt || host_.dos.sessions().current() != session) {
    return withdraw();
  }
  state_ = State::posting;
  tasks_ = find_tasks(host_);
  interrupted_ = host_.machine.cpu.registers();
  dpmi::begin_upcall(host_, *windows);
  host_.modes.jump(host_.modes.host_code(post_next_));
}

void ExitRequest::post_next() {
  if (state_ != State::posting) throw cpu::Fault{cpu::Exception::invalid_opcode};
  if (tasks_.empty()) {
    state_ = State::posted;
    cpu::Registers& registers = host_.machine.cpu.registers();
    interrupted_.set(cpu::Reg32::esp, registers.get(cpu::Reg32::esp));
    registers.general = interrupted_.general;
    return dpmi::end_upcall(host_);
  }
  host_.machine.cpu.push(tasks_.back().value, cpu::Width::word);
  tasks_.pop_back();
  host_.machine.cpu.push(make_dword(timer_message, 0), cpu::Width::dword);
  host_.modes.push_far(host_.modes.host_code(timer_procedure_));
  host_.modes.push_far(host_.modes.host_code(post_next_));
  host_.modes.jump(post_app_message_);
}

void ExitRequest::enter_timer_procedure() {
  if (state_ != State::posted) return host_.modes.jump(host_.modes.host_code(return_));
  constexpr uint16_t show_normally = 1;
  state_ = State::none;
  host_.modes.push_far(host_.modes.host_code(command_));
  host_.machine.cpu.push(show_normally, cpu::Width::word);
  host_.modes.push_far(host_.modes.host_code(return_));
  // The guest goes there by a far return, since Windows may have to load the segment first.
  host_.modes.push_far(win_exec_);
}

}  // namespace dosx::windows
