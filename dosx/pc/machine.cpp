#include "dosx/pc/machine.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "dosx/memory/layout.h"
#include "dosx/pc/crash_report.h"

namespace dosx::pc {
namespace {

using namespace std::chrono_literals;
using cpu::Width;
using platform::Duration;

// The clock is read once per slice, or per that many services, whichever comes first.
constexpr uint32_t slice_instructions = 50'000;
// For a peripheral that wants to be called again at once. It lets a short handler finish.
constexpr uint32_t hurried_instructions = 1500;
constexpr uint32_t slice_exits = 64;
constexpr uint8_t fpu_irq = 13;

// Runs `action`, and gives the fault that it met.
template <typename Action>
std::optional<cpu::Fault> attempt(Action action) {
  try {
    action();
    return std::nullopt;
  } catch (const cpu::Fault& fault) {
    return fault;
  } catch (const memory::PageFault& fault) {
    return cpu::to_fault(fault);
  }
}

}  // namespace

Machine::Machine(platform::Clock& host_clock, Log& host_log, cpu::Core core)
    : clock(host_clock),
      log(host_log),
      cpu(memory, ports, core),
      interrupts(ports, [this](bool high) { cpu.request_interrupt(high); }),
      stubs(memory) {
  namespace layout = memory::layout;
  using memory::PageRange;
  memory.map_ram(PageRange::between({}, layout::host_tables));
  memory.map_rom(PageRange::between(layout::video_rom, layout::host_ram));
  memory.map_rom(PageRange::between(layout::system_rom, layout::high_memory_area));

  unused_vector_ = stubs.add_code({0xCF});                 // iret
  retry_code_ = stubs.add_code({0xFB, 0x90, 0xFA, 0xCB});  // sti; nop; cli; retf
  for (uint32_t number = 0; number < 0x100; ++number) set_vector(low_byte(number), unused_vector_);
}

Outcome Machine::run(Duration deadline) {
  deadline_ = deadline;
  run_until([] { return false; });
  return std::exchange(outcome_, std::nullopt).value_or(Outcome{});
}

bool Machine::run_until(const std::function<bool()>& is_done) {
  while (!outcome_ && !is_done()) {
    if (const auto fault = attempt([this] { step(); })) raise(*fault);
  }
  return !outcome_;
}

void Machine::stop(Outcome outcome) {
  if (!outcome_) outcome_ = std::move(outcome);
}

void Machine::crash(std::string_view cause) {
  stop({.kind = Outcome::Kind::crashed, .report = crash_report(cpu, memory, cause)});
}

void Machine::step() {
  if (++exits_since_advance_ >= slice_exits || cpu.instructions() >= next_advance_) {
    advance_peripherals();
    if (outcome_) return;
  }
  if (interrupts.is_pending() && cpu.accepts_interrupt()) {
    ++events_;
    const uint8_t number = interrupts.acknowledge();
    if (monitor_ == nullptr || !monitor_->hardware_interrupt(number)) {
      call_interrupt(vector(number));
    }
    if (outcome_) return;
  }
  if (!posted_.empty() && cpu.accepts_interrupt()) {
    ++events_;
    const std::function<void()> call = std::move(posted_.front());
    posted_.pop_front();
    call();
  }
  handle(cpu.run(static_cast<uint32_t>(next_advance_ - cpu.instructions())));
}

void Machine::handle(const cpu::Exit& exit) {
  using enum cpu::Exit::Reason;
  if (exit.reason != budget) ++events_;
  switch (exit.reason) {
    case budget:
      if (spin_detector_.is_spinning(events_ + ports.accesses())) idle();
      break;
    case host_call: enter_service(exit.number); break;
    case interrupt: {
      const cpu::Registers before = cpu.registers();
      const uint8_t number = low_byte(exit.number);
      const auto fault = attempt([&] {
        if (monitor_ == nullptr || !monitor_->software_interrupt(number)) {
          call_interrupt(vector(number));
        }
      });
      if (!fault) break;
      // The INT instruction restarts once the guest has mended the fault.
      cpu.registers() = before;
      cpu.registers().eip -= exit.length;
      raise(*fault);
      break;
    }
    case exception: raise(exit.fault); break;
    case halt: wait_in_halt(); break;
    case fpu_error: interrupts.raise(fpu_irq); break;
    case raw_protected_mode:
      crash("the program switches to protected mode by itself, where dosx offers only DPMI");
      break;
  }
}

void Machine::enter_service(uint16_t number) {
  cpu::Registers before = cpu.registers();
  before.eip -= cpu::host_call_length;
  const uint16_t code = cpu.segment(cpu::Seg::cs);
  const cpu::Mode mode = cpu.mode();
  const auto fault = attempt([&] {
    const Linear address = cpu.translate(cpu::Seg::cs, before.eip, 1, cpu::Access::read);
    if (!stubs.dispatch(number, address)) throw cpu::Fault{cpu::Exception::invalid_opcode};
  });
  if (!fault) return;
  if (cpu.mode() == mode && cpu.segment(cpu::Seg::cs) == code) cpu.registers() = before;
  raise(*fault);
}

void Machine::wait_in_halt() {
  if (cpu.registers().test(cpu::flag::interrupt)) {
    idle();
  } else if (cpu.mode() == cpu::Mode::real) {
    crash("the program halted the processor with interrupts off");
  }
}

void Machine::raise(const cpu::Fault& fault) {
  log.count_call(Channel::fault);
  if (log.is_tracing(Channel::fault)) {
    log.trace(Channel::fault, fmt::format("{} at {:04X}:{:04X}", describe(fault),
                                          cpu.segment(cpu::Seg::cs), cpu.registers().eip));
  }
  if (const auto second = attempt([&] { deliver(fault); })) {
    crash(fmt::format("{}, and its handler could not be entered: {}", describe(fault),
                      describe(*second)));
  }
}

void Machine::deliver(const cpu::Fault& fault) {
  if (monitor_ == nullptr || !monitor_->exception(fault)) deliver_in_real_mode(fault);
}

void Machine::deliver_in_real_mode(const cpu::Fault& fault) {
  using enum cpu::Exception;
  const RealPtr handler = vector(static_cast<uint8_t>(fault.exception));
  // The ROM's handlers of the other vectors serve IRQs or nothing, and would return to the fault.
  const bool resumes =
      fault.exception == debug || fault.exception == breakpoint || fault.exception == overflow;
  if (handler.segment == Stubs::segment && !resumes) {
    crash(describe(fault));
  } else {
    call_interrupt(handler);
  }
}

void Machine::advance_peripherals() {
  const Duration now = clock.now();
  if (now >= deadline_) stop({.kind = Outcome::Kind::timed_out});
  next_event_ = deadline_;
  for (Peripheral* peripheral : peripherals_) {
    next_event_ = std::min(next_event_, peripheral->advance(now));
  }
  const bool hurries = next_event_ <= now || spin_detector_.expects_spin();
  next_advance_ = cpu.instructions() + (hurries ? hurried_instructions : slice_instructions);
  exits_since_advance_ = 0;
}

void Machine::idle(Duration limit) {
  const Duration start = clock.now();
  const Duration end = start + std::min<Duration>(limit, 1s);
  advance_peripherals();
  for (Duration now = start;
       now < end && !interrupts.is_pending() && posted_.empty() && !outcome_;) {
    if (const Duration nap = std::min(next_event_, end) - now; nap > 0s) clock.sleep(nap);
    advance_peripherals();
    const Duration before = std::exchange(now, clock.now());
    idle_time_ += now - before;
  }
}

void Machine::note_poll() {
  // A program that computes between its polls must keep its speed.
  constexpr uint64_t busy_instructions = 2000;
  constexpr uint32_t patience = 200;
  constexpr uint32_t polls_per_nap = 20;
  const uint64_t now = cpu.instructions();
  if (now - std::exchange(last_poll_, now) > busy_instructions) polls_ = 0;
  if (++polls_ < patience) return;
  polls_ -= polls_per_nap;
  idle(2ms);
}

RealPtr Machine::serve(uint8_t number, Stubs::Handler service) {
  const RealPtr stub = stubs.add_host_call([this, service = std::move(service)] {
    if (cpu.mode() != cpu::Mode::real) throw cpu::Fault{cpu::Exception::invalid_opcode};
    return_from_interrupt();
    service();
  });
  set_vector(number, stub);
  return stub;
}

void Machine::retry(RealPtr stub, Duration limit) {
  call_interrupt(stub);
  call_far(retry_code_);
  idle(limit);
}

RealPtr Machine::here() {
  return RealPtr::at(cpu.segment(cpu::Seg::cs), low_word(cpu.registers().eip));
}

void Machine::call_far(RealPtr target) {
  const RealPtr caller = here();
  cpu.push(caller.segment, Width::word);
  cpu.push(caller.offset, Width::word);
  jump(target);
}

void Machine::call_interrupt(RealPtr handler) {
  cpu.push(cpu.registers().eflags, Width::word);
  call_far(handler);
  cpu.registers().set_flags(cpu::flag::interrupt | cpu::flag::trap, false);
}

void Machine::return_far() {
  const uint16_t offset = low_word(cpu.pop(Width::word));
  jump(RealPtr::at(low_word(cpu.pop(Width::word)), offset));
}

void Machine::return_from_interrupt() {
  return_far();
  cpu.load_flags(cpu.pop(Width::word), Width::word);
}

}  // namespace dosx::pc
