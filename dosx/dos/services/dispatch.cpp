// The way into INT 21h and out of it, and the handlers that DOS calls on the way.

#include <fmt/core.h>

#include <bitset>

#include "dosx/dos/services/service.h"

namespace dosx::dos::services {
namespace {

using namespace std::chrono_literals;
using cpu::Width;

// These run on the caller's stack in DOS, and may be called from inside another function.
bool is_reentrant(uint8_t function) {
  return function == 0x33 || function == 0x50 || function == 0x51 || function == 0x62 ||
         function == 0x64;
}

// The functions that DOS 2 and 3 had answer with the codes of their day. 59h has the real one.
Error code_for(uint8_t function, Error error) {
  constexpr uint8_t first_modern_function = 0x5C;
  const bool is_new =
      error > Error::no_more_files && error != Error::file_exists && error != Error::seek_failed;
  return is_new && function < first_modern_function ? Error::access_denied : error;
}

class Dispatcher {
 public:
  explicit Dispatcher(System& dos) : dos_(dos), machine_(dos.machine) {
    for (const auto table : {character_functions(), country_functions(), directory_functions(),
                             drive_functions(), fcb_functions(), handle_functions(),
                             long_name_functions(), process_functions(), state_functions()}) {
      for (const Function& entry : table) {
        functions_[entry.function] = &entry;
        if (entry.function > UINT8_MAX) has_subfunctions_.set(high_byte(entry.function));
      }
    }
  }

  static void install(const std::shared_ptr<Dispatcher>& self) {
    pc::Stubs& stubs = self->machine_.stubs;
    self->entry_ = self->machine_.serve(vector::dos, [self] { self->serve(); });
    self->ask_about_break_ = stubs.add_code({0xF8, 0xCD, vector::control_c});  // clc; int 23h
    stubs.add_host_call([self] { self->after_break_handler(); });
    self->ask_about_error_ = stubs.add_code({0xCD, vector::critical_error});
    stubs.add_host_call([self] { self->after_error_handler(); });
    self->default_error_handler_ = stubs.add_code({0xB0, 0x03, 0xCF});  // mov al, 3; iret
    self->machine_.set_vector(vector::critical_error, self->default_error_handler_);
    self->machine_.set_vector(vector::control_c, stubs.add_code({0xF9, 0xCB}));  // stc; retf
    self->default_idle_handler_ =
        self->machine_.serve(vector::idle, [self] { self->machine_.idle(1ms); });

    const auto forward = [&](uint8_t number, std::function<void(cpu::Registers&)> set_up) {
      self->machine_.serve(number, [self, set_up = std::move(set_up)] {
        set_up(self->machine_.cpu.registers());
        self->serve();
      });
    };
    forward(0x20, [](cpu::Registers& registers) { registers.set(ah, 0); });
    forward(0x27, [](cpu::Registers& registers) {
      registers.set(dx, low_word(paragraphs_for(registers.get(dx))));
      registers.set(ax, 0x3100);
    });
  }

 private:
  const Function* find(uint16_t number) const {
    const uint8_t function = high_byte(number);
    auto found = has_subfunctions_[function] ? functions_.find(number) : functions_.end();
    if (found == functions_.end()) found = functions_.find(function);
    return found == functions_.end() ? nullptr : found->second;
  }

  void serve() {
    const uint16_t number = machine_.cpu.registers().get(ax);
    const uint8_t function = high_byte(number);
    const Function* entry = find(number);
    if (!is_reentrant(function)) {
      if (!dos_.redirection.drain()) return machine_.retry(entry_, 0ms);
      dos_.processes.save_caller();
      if (is_break_due(function)) return take_break();
    }
    Call call(machine_, pc::Channel::dos);
    if (entry == nullptr) return refuse(call, number);
    call.name(vector::dos, entry->function, entry->name);
    if (entry->run == nullptr) return entry->run_plainly(dos_, call);

    const Status status = entry->run(dos_, call);
    if (status) {
      if (entry->report == Report::carry) call.set_carry(false);
      if (entry->report == Report::in_al) call.set(al, 0);
      return;
    }
    switch (status.error()) {
      case Error::awaiting_key: return wait_for_key();
      case Error::awaiting_stream: return machine_.retry(entry_, 0ms);
      case Error::control_c: return take_break();
      case Error::file_too_large:
        machine_.log.notice(
            "the program cannot go on in a file beyond 4 GiB, where DOS's offsets end");
        break;
      default: break;
    }
    record_error(dos_, status.error());
    if (is_critical(status.error())) return raise_critical_error(status.error());
    report_failure(call, *entry, status.error());
  }

  static void report_failure(Call& call, const Function& entry, Error error) {
    if (entry.report == Report::in_al) call.set(al, 0xFF);
    if (entry.report != Report::carry) return;
    const uint8_t function =
        entry.function > UINT8_MAX ? high_byte(entry.function) : low_byte(entry.function);
    call.set(ax, static_cast<uint16_t>(code_for(function, error)));
    call.set_carry(true);
  }

  void refuse(Call& call, uint16_t number) {
    const uint8_t function = high_byte(number);
    call.name(vector::dos, number, "unknown");
    // DOS 5 itself answers a function beyond its last in this way, and programs probe for later
    // versions, networks and extenders by it.
    constexpr uint8_t last_function = 0x6C;
    constexpr uint8_t long_names = 0x71;
    if (function > last_function && function != long_names) return call.set(al, 0);
    machine_.log.missing(fmt::format("INT 21h function {:04X}h", number));
    record_error(dos_, Error::invalid_function);
    call.set(ax, function == long_names ? make_word(long_names, 0)
                                        : static_cast<uint16_t>(Error::invalid_function));
    call.set_carry(true);
  }

  void wait_for_key() {
    machine_.retry(entry_, 50ms);
    // Resident programs pop up from here.
    const RealPtr handler = machine_.vector(vector::idle);
    if (handler != default_idle_handler_) machine_.call_interrupt(handler);
  }

  bool is_break_due(uint8_t function) {
    constexpr uint8_t last_character_function = 0x0C;
    const bool is_raw = function == 0x06 || function == 0x07 || function == last_character_function;
    const bool is_ending = function == 0x00 || function == 0x31 || function == 0x4C;
    const bool checks =
        function <= last_character_function || dos_.data.sda.get(&Sda::break_checking) != 0;
    if (is_raw || is_ending || !checks) return false;
    const auto input = dos_.files.channel(handle::input);
    const bool wants_every_key = input && input->is_console() && input->has(info_bit::raw);
    return dos_.devices.console().take_break(dos_.has_terminal && !wants_every_key);
  }

  void take_break() {
    dos_.console.write("^C\r\n");
    dos_.line_input.reset();
    machine_.call_interrupt(ask_about_break_);
    dos_.data.sda.set(&Sda::break_sp, machine_.cpu.registers().get(sp));
  }

  // A handler that returns with RETF leaves the flags on the stack, and asks for the end by carry.
  void after_break_handler() {
    const cpu::Registers& registers = machine_.cpu.registers();
    if (registers.get(sp) != dos_.data.sda.get(&Sda::break_sp)) {
      machine_.cpu.pop(Width::word);
      if (registers.test(cpu::flag::carry))
        return dos_.processes.end(interrupted_status, Ending::control_c);
    }
    machine_.jump(entry_);
  }

  bool is_critical(Error error) {
    return error >= Error::write_fault && error <= Error::general_failure &&
           machine_.vector(vector::critical_error) != default_error_handler_ &&
           dos_.data.sda.get(&Sda::in_critical_error) == 0;
  }

  void raise_critical_error(Error error) {
    constexpr uint8_t character_device = 0x80;
    constexpr uint8_t may_fail_or_retry = 0x18;
    dos_.data.sda.set(&Sda::in_critical_error, 1);
    const auto channel = dos_.files.channel(machine_.cpu.registers().get(bx));
    const bool on_device = error != Error::general_failure;
    RealPtr driver = dos_.devices.disk_driver();
    if (on_device && channel && channel->has(info_bit::device))
      driver = channel->entry.get(&SftEntry::driver);
    cpu::Registers& registers = machine_.cpu.registers();
    registers.set(sp, dos_.data.psp(dos_.data.current_psp()).get(&Psp::stack).offset);
    registers.set(ah, may_fail_or_retry | (on_device ? character_device : 0) |
                          (error == Error::write_fault ? 1 : 0));
    registers.set(al, dos_.drives.current());
    registers.set(di, static_cast<uint16_t>(error) - static_cast<uint16_t>(Error::write_protected));
    registers.set(bp, driver.segment);
    registers.set(si, driver.offset);
    machine_.jump(ask_about_error_);
  }

  void after_error_handler() {
    enum Choice : uint8_t { retry = 1, abort = 2 };
    const cpu::Registers& registers = machine_.cpu.registers();
    const uint8_t choice = registers.get(al);
    dos_.data.sda.set(&Sda::in_critical_error, 0);
    // The handler's own DOS calls have replaced the PSP's record of the stack.
    dos_.data.psp(dos_.data.current_psp())
        .set(&Psp::stack, RealPtr::at(machine_.cpu.segment(ss), registers.get(sp)));
    dos_.processes.restore_caller();
    if (choice == retry) return machine_.retry(entry_, 10ms);
    if (choice == abort) return dos_.processes.end(UINT8_MAX, Ending::critical_error);
    Call call(machine_, pc::Channel::dos);
    if (const Function* entry = find(registers.get(ax)))
      report_failure(call, *entry, Error::general_failure);
  }

  System& dos_;
  pc::Machine& machine_;
  std::unordered_map<uint16_t, const Function*> functions_;
  std::bitset<0x100> has_subfunctions_;
  RealPtr entry_;
  RealPtr ask_about_break_;
  RealPtr ask_about_error_;
  RealPtr default_error_handler_;
  RealPtr default_idle_handler_;
};

// Of INT 25h or 26h. With a count of FFFFh it is in a packet.
uint32_t first_sector(pc::Machine& machine) {
  const cpu::Registers& registers = machine.cpu.registers();
  if (registers.get(cx) != UINT16_MAX) return registers.get(dx);
  return machine.memory.read<uint32_t>(
      RealPtr::at(machine.cpu.segment(ds), registers.get(bx)).linear());
}

}  // namespace

void install(System& dos) {
  Dispatcher::install(std::make_shared<Dispatcher>(dos));
  pc::Machine& machine = dos.machine;
  for (const uint8_t number : std::array<uint8_t, 2>{0x25, 0x26}) {
    machine.serve(number, [&machine, number] {
      constexpr uint16_t unknown_media = 0x0207;
      // Installers read the boot sector to learn whether a drive is a real disk.
      if (number == 0x26 || first_sector(machine) != 0) {
        machine.log.missing(fmt::format("access to disk sectors (INT {:02X}h)", number));
      }
      // These two leave the flags on the caller's stack.
      machine.cpu.push(machine.cpu.registers().eflags, Width::word);
      machine.cpu.registers().set(ax, unknown_media);
      machine.cpu.registers().set_flags(cpu::flag::carry, true);
    });
  }
  machine.serve(0x29, [&dos] {
    dos.console.write(std::string(1, static_cast<char>(dos.machine.cpu.registers().get(al))));
  });
  install_multiplex(dos);
}

}  // namespace dosx::dos::services
