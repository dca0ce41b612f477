#include "dosx/dos/shell/shells.h"

#include "dosx/dos/arguments.h"
#include "dosx/dos/shell/interpreter.h"

namespace dosx::dos::shell {
namespace {

using namespace cpu::names;
using namespace std::chrono_literals;

// The program's segment.
#pragma pack(push, 1)
struct ShellMemory {
  Psp psp;
  std::array<uint8_t, 0x40> code;
  std::array<uint8_t, 0x80> handles;
  std::array<char, 0x104> path;
  ExecBlock exec;
  CommandTail tail;
  std::array<FcbHead, 2> fcbs;
  std::array<uint8_t, 0x286> stack;
};
#pragma pack(pop)
static_assert(sizeof(ShellMemory) % paragraph_size == 0);

std::vector<uint8_t> shell_image(RealPtr begin, RealPtr step) {
  constexpr uint16_t top = sizeof(ShellMemory);
  std::vector<uint8_t> image{0xBC, low_byte(top), high_byte(top)};  // mov sp, top
  for (const RealPtr target : {begin, step}) {                      // call far, twice
    image.insert(image.end(), {0x9A, low_byte(target.offset), high_byte(target.offset),
                               low_byte(target.segment), high_byte(target.segment)});
  }
  // Carry asks for another step. Otherwise the registers are ready for DOS.
  image.insert(image.end(), {0x72, 0xF9,    // jc step
                             0xCD, 0x21,    // int 21h
                             0xEB, 0xF5});  // jmp step
  // A program says by this text that it looks for a long command line there.
  image.insert(image.end(), long_line_variable.begin(), long_line_variable.end());
  return image;
}

std::string_view text_of(const CommandTail& tail) {
  return {tail.text.data(), std::min<size_t>(tail.length, tail.text.size())};
}

}  // namespace

Shells::Shells(System& dos) : dos_(dos) {
  const auto add_routine = [&](pc::Stubs::Handler handler) {
    const RealPtr routine = dos.machine.stubs.add_host_call(std::move(handler));
    dos.machine.stubs.add_code({0xCB});  // retf
    return routine;
  };
  const RealPtr begin_routine = add_routine([this] { begin(); });
  dos.drives.add_builtin({.path = dos.shell_path,
                          .image = shell_image(begin_routine, add_routine([this] { step(); })),
                          .is_read_only = true});
  dos.sessions.keep_per_session(running_);
  dos.machine.serve(0x2E, [this] { run_passed_command(); });
  dos.processes.observe_end([this](uint16_t psp, bool) { running_.erase(psp); });
}

Shells::~Shells() = default;

void Shells::begin() {
  constexpr size_t most_shells = 256;
  const uint16_t psp = dos_.data.current_psp();
  if (running_.size() == most_shells ||
      !dos_.arena.resize(psp, sizeof(ShellMemory) / paragraph_size))
    return;
  const memory::Ref<ShellMemory> own(dos_.memory, RealPtr::at(psp));
  const memory::Ref<Psp> prefix = own.field(&ShellMemory::psp);
  const Linear handles = own.field(&ShellMemory::handles).address();
  dos_.memory.fill(handles, sizeof(ShellMemory::handles), closed_handle);
  dos_.memory.write(handles, prefix.get(&Psp::handles));
  prefix.set(&Psp::handle_table, RealPtr::at(psp, offsetof(ShellMemory, handles)));
  prefix.set(&Psp::handle_count, sizeof(ShellMemory::handles));
  running_[psp] = {std::make_unique<Interpreter>(dos_, text_of(prefix.get(&Psp::tail)))};
}

void Shells::step() {
  cpu::Cpu& cpu = dos_.machine.cpu;
  cpu::Registers& registers = cpu.registers();
  const uint16_t psp = dos_.data.current_psp();
  const auto ask_dos = [&](uint16_t function) {
    registers.set(ax, function);
    registers.set_flags(cpu::flag::carry, false);
  };
  const auto found = running_.find(psp);
  if (found == running_.end()) return ask_dos(0x4CFF);
  Interpreter& interpreter = *found->second.interpreter;
  if (std::exchange(found->second.has_child, false)) {
    const bool failed = registers.test(cpu::flag::carry);
    interpreter.child_ended(failed ? Result<uint16_t>(static_cast<Error>(registers.get(ax)))
                                   : dos_.data.sda.get(&Sda::return_code));
  }
  registers.set_flags(cpu::flag::carry | cpu::flag::interrupt, true);
  if (!dos_.redirection.drain()) return dos_.machine.idle(0ms);

  const auto request =
      dos_.devices.console().take_break(dos_.has_terminal) ? Error::control_c : interpreter.step();
  if (!request && request.error() == Error::control_c) {
    dos_.console.write("^C\r\n");
    return interpreter.interrupt();
  }
  if (!request && request.error() == Error::awaiting_key) {
    dos_.machine.idle(50ms);
    return dos_.sessions.offer_switch();
  }
  if (!request) return dos_.machine.idle(0ms);
  if (const auto* exit = std::get_if<Interpreter::Exit>(&*request))
    return ask_dos(make_word(0x4C, exit->code));
  const auto* launch = std::get_if<Interpreter::Launch>(&*request);
  if (launch == nullptr) return;

  const memory::Ref<ShellMemory> own(dos_.memory, RealPtr::at(psp));
  const RealPtr fcbs = RealPtr::at(psp, offsetof(ShellMemory, fcbs));
  dos_.memory.write_string(own.field(&ShellMemory::path).address(),
                           launch->path.substr(0, sizeof(ShellMemory::path) - 1));
  own.set(&ShellMemory::tail, launch->bequest.tail);
  own.set(&ShellMemory::fcbs, {launch->bequest.first_fcb, launch->bequest.second_fcb});
  own.set(&ShellMemory::exec,
          {0, RealPtr::at(psp, offsetof(ShellMemory, tail)), fcbs, fcbs + sizeof(FcbHead)});
  cpu.load_segment(ds, psp);
  cpu.load_segment(es, psp);
  registers.set(dx, offsetof(ShellMemory, path));
  registers.set(bx, offsetof(ShellMemory, exec));
  found->second.has_child = true;
  ask_dos(0x4B00);
}

// INT 2Eh. The command runs in a shell of its own.
void Shells::run_passed_command() {
  cpu::Cpu& cpu = dos_.machine.cpu;
  const auto given =
      dos_.memory.read<CommandTail>(RealPtr::at(cpu.segment(ds), cpu.registers().get(si)).linear());
  const auto program = dos_.processes.read_program(dos_.shell_path);
  auto environment =
      Environment::read(dos_.memory, dos_.data.psp(dos_.data.current_psp()).get(&Psp::environment));
  cpu.registers().set(ax, 0);
  dos_.processes.save_caller();
  cpu.registers().set(ax, UINT16_MAX);
  if (!program || !environment) return;
  Bequest bequest{std::move(*environment)};
  const std::string_view text = text_of(given);
  if (!pass_tail(*program, " /C " + std::string(text.substr(0, text.find('\r'))), bequest)) return;
  if (const auto child = dos_.processes.load(*program, bequest)) dos_.processes.enter(*child);
}

}  // namespace dosx::dos::shell
