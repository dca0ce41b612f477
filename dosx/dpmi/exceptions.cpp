#include "dosx/dpmi/exceptions.h"

#include "dosx/dpmi/host.h"
#include "dosx/dpmi/locked_stack.h"
#include "dosx/pc/crash_report.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

// Each frame begins with a return address, which the handler's RETF pops.
template <typename Word>
struct OldFrame {
  Word error_code, ip, cs, flags, sp, ss;
};

struct NewFrame {
  static constexpr uint16_t inside_host = 1;

  uint32_t error_code, eip;
  uint16_t cs, information;
  uint32_t eflags, esp, ss, es, ds, fs, gs, cr2, page_entry;
};

constexpr uint32_t new_frame_offset = 0x20;
constexpr uint32_t new_return_size = 8;
static_assert(new_frame_offset + new_return_size + sizeof(NewFrame) == 0x58);

uint32_t return_size(const Client& client) { return 2 * static_cast<uint32_t>(client.width); }

// The low byte of the page-table entry that a paging CPU would have.
uint32_t page_entry(const memory::PageState& page) {
  if (page.kind == memory::PageKind::absent) return 0;
  return 0x05U | (page.writable ? 0x02U : 0) | (page.accessed ? 0x20U : 0) |
         (page.dirty ? 0x40U : 0);
}

}  // namespace

Exceptions::Exceptions(Host& host) : host_(host) {
  for (uint8_t number = 0; number < exception_count; ++number) {
    defaults_[number] = host.add_protected_stub(
        [this, number](Client& client) { chain_to_default(client, number); });
  }
  old_return_ = host.add_protected_stub([this](Client& client) { return_by_old_frame(client); });
  new_return_ = host.add_protected_stub([this](Client& client) {
    return_by_new_frame(client, new_frame_offset + return_size(client));
  });
}

FarAddress Exceptions::handler(const Handlers<exception_count>& table, uint8_t number) const {
  return table[number].value_or(host_.modes.host_code(defaults_[number]));
}

void Exceptions::set_handler(Handlers<exception_count>& table, uint8_t number,
                             FarAddress handler) const {
  table[number] =
      handler == host_.modes.host_code(defaults_[number]) ? std::nullopt : std::optional(handler);
}

bool Exceptions::raise(const cpu::Fault& fault) {
  const auto number = static_cast<uint8_t>(fault.exception);
  if (fault.exception == cpu::Exception::debug) host_.watchpoints.note_hits(fault.error_code);
  const bool is_protected = host_.modes.is_protected();
  Client* client = is_protected ? host_.modes.current() : host_.clients.primary();
  if (client == nullptr || (!is_protected && !client->real_exceptions[number])) return false;
  fault_ = fault;
  faulted_ = host_.modes.capture();
  faulted_.registers.set_flags(cpu::flag::virtual_8086, !is_protected);
  if (const auto handler = (is_protected ? client->exceptions : client->real_exceptions)[number]) {
    enter_handler(*client, *handler);
  } else {
    take_default_action(*client, number);
  }
  return true;
}

void Exceptions::enter_handler(Client& client, FarAddress handler) {
  pc::Machine& machine = host_.machine;
  ModeSwitch& modes = host_.modes;
  if (client.wants_bare_frames && modes.is_protected()) {
    modes.call_interrupt(handler);
    machine.cpu.push(fault_.error_code, client.width);
    return machine.cpu.registers().set_flags(cpu::flag::interrupt, false);
  }
  const cpu::Registers& registers = faulted_.registers;
  NewFrame frame{fault_.error_code, registers.eip,      faulted_[cs], 0,
                 registers.eflags,  registers.get(esp), faulted_[ss], faulted_[es],
                 faulted_[ds],      faulted_[fs],       faulted_[gs]};
  if (modes.is_protected() && faulted_.code().selector == modes.host_code({}).selector) {
    frame.information = NewFrame::inside_host;
  }
  if (fault_.exception == cpu::Exception::page_fault) {
    frame.cr2 = fault_.subject;
    frame.page_entry = page_entry(machine.memory.state(Linear{fault_.subject}.page()));
  }
  Context start = faulted_;
  if (!modes.is_protected()) start.segments = {};
  enter_locked_stack(machine, modes, client, start);

  push_structure(machine, modes, frame);
  if (!client.is_32_bit()) machine.cpu.push(0, cpu::Width::dword);
  modes.push_far(host_.modes.host_code(new_return_));
  if (!client.is_32_bit()) push_structure(machine, modes, std::array<uint8_t, 0x10>{});
  for (const uint32_t field :
       {frame.ss, frame.esp, frame.eflags, uint32_t{frame.cs}, frame.eip, frame.error_code}) {
    machine.cpu.push(field, client.width);
  }
  modes.push_far(host_.modes.host_code(old_return_));
  modes.jump(handler);
}

// With the return address popped.
Context Exceptions::read_old_frame(const Client& client) {
  OldFrame<uint32_t> frame{};
  if (client.is_32_bit()) {
    frame = peek_structure<OldFrame<uint32_t>>(host_.machine, host_.modes);
  } else {
    const auto words = peek_structure<OldFrame<uint16_t>>(host_.machine, host_.modes);
    const auto widen = [](uint16_t word, bool same_segment, uint32_t before) {
      return make_dword(same_segment ? high_word(before) : 0, word);
    };
    const cpu::Registers& before = faulted_.registers;
    frame = {words.error_code,
             widen(words.ip, words.cs == faulted_[cs], before.eip),
             words.cs,
             widen(words.flags, true, before.eflags),
             widen(words.sp, words.ss == faulted_[ss], before.get(esp)),
             words.ss};
  }
  Context context = host_.modes.capture();
  context.set_code(FarAddress{frame.ip, {low_word(frame.cs)}});
  context.set_stack(FarAddress{frame.sp, {low_word(frame.ss)}});
  context.registers.eflags = frame.flags;
  return context;
}

void Exceptions::return_by_old_frame(Client& client) {
  const Context context = read_old_frame(client);
  // The old frame cannot describe real mode.
  if (context.registers.test(cpu::flag::virtual_8086) &&
      faulted_.registers.test(cpu::flag::virtual_8086)) {
    return return_by_new_frame(client, return_size(client));
  }
  leave_locked_stack(client);
  resume(client, context);
}

void Exceptions::return_by_new_frame(Client& client, uint32_t popped) {
  const auto frame = peek_structure<NewFrame>(host_.machine, host_.modes,
                                              new_frame_offset + new_return_size - popped);
  Context context{host_.machine.cpu.registers(),
                  {low_word(frame.es), frame.cs, low_word(frame.ss), low_word(frame.ds),
                   low_word(frame.fs), low_word(frame.gs)}};
  context.registers.eip = frame.eip;
  context.registers.eflags = frame.eflags;
  context.registers.set(esp, frame.esp);
  leave_locked_stack(client);
  resume(client, context);
}

void Exceptions::resume(Client& client, Context context) {
  // An execute watchpoint would otherwise fire again at once.
  if (fault_.exception == cpu::Exception::debug && context.code() == faulted_.code() &&
      host_.watchpoints.any_executes(fault_.error_code)) {
    context.registers.set_flags(cpu::flag::resume, true);
  }
  if (context.registers.test(cpu::flag::virtual_8086)) {
    host_.modes.enter_real(context);
  } else {
    host_.modes.enter_protected(client, context);
  }
}

void Exceptions::chain_to_default(Client& client, uint8_t number) {
  host_.machine.cpu.pop(client.width);
  if (client.wants_bare_frames) {
    host_.modes.return_from_interrupt();
  } else {
    host_.machine.cpu.pop(client.width);
    return_by_old_frame(client);
  }
  if (static_cast<uint8_t>(fault_.exception) != number) fault_ = {cpu::Exception{number}};
  if (host_.modes.is_protected()) {
    take_default_action(client, number);
  } else {
    host_.machine.deliver_in_real_mode(fault_);
  }
}

void Exceptions::take_default_action(Client& client, uint8_t number) {
  using enum cpu::Exception;
  const cpu::Exception exception{number};
  const bool becomes_interrupt = exception <= no_coprocessor && exception != invalid_opcode;
  // Real mode could not cure these, and they would come back for ever.
  const bool repeats =
      exception == divide_error || exception == bound_range || exception == no_coprocessor;
  if (!becomes_interrupt || (repeats && !client.interrupts[number])) {
    if (client.rescue && client.rescue(fault_)) return;
    return host_.clients.crash(client, pc::describe(fault_));
  }
  if (exception == debug && host_.watchpoints.any_executes(fault_.error_code)) {
    host_.machine.cpu.registers().set_flags(cpu::flag::resume, true);
  }
  if (client.interrupts[number]) {
    host_.interrupts.software(client, number);
  } else {
    host_.real_calls.reflect_invisibly(host_.machine.vector(number));
  }
}

}  // namespace dosx::dpmi
