#include "dosx/pc/bios/mouse_bios.h"

#include "dosx/pc/bios/dispatch.h"

namespace dosx::pc {

using namespace cpu::names;

MouseBios::MouseBios(Machine& machine, Mouse& mouse) : machine_(machine), mouse_(mouse) {
  machine.set_vector(0x74, machine.stubs.add_host_call([this] { interrupt(); }));
  machine.stubs.add_code({0x83, 0xC4, 0x08});  // add sp, 8
  add_interrupt_end(machine.stubs, Mouse::irq);
}

void MouseBios::interrupt() {
  const auto report = mouse_.take_report();
  const auto [motion, position, buttons] = report.value_or(MouseReport{});
  // A packet counts upward, and has the signs in its first byte.
  const int status = 0x08 | buttons | (motion.x < 0 ? 0x10 : 0) | (motion.y > 0 ? 0x20 : 0);
  for (const int value : {status, motion.x, -motion.y, 0}) {
    machine_.cpu.push(static_cast<uint8_t>(value), cpu::Width::word);
  }
  if (report && enabled_ && !handler_.is_null()) machine_.call_far(handler_);
  if (report && !enabled_ && driver_) driver_(*report);
}

void MouseBios::set_driver(std::function<void(const MouseReport&)> driver) {
  driver_ = std::move(driver);
  if (!enabled_) enable(false);
}

void MouseBios::enable(bool on) {
  enabled_ = on;
  using enum Mouse::Reporting;
  mouse_.set_reporting(on ? motion : driver_ ? position : off);
  if (on || driver_) machine_.interrupts.set_masked(Mouse::irq, false);
}

void MouseBios::serve(Call& call) {
  const Status status = run(call);
  call.set(ah, static_cast<uint8_t>(status));
  call.set_carry(status != Status::ok);
}

MouseBios::Status MouseBios::run(Call& call) {
  enum Function : uint8_t {
    turn,
    reset,
    set_rate,
    set_resolution,
    get_type,
    start,
    extended,
    hook
  };
  constexpr std::array<uint8_t, 7> sample_rates{10, 20, 40, 60, 80, 100, 200};
  constexpr uint8_t packet_bytes = 3;
  const uint8_t function = call.get(al);
  const uint8_t argument = call.get(bh);
  switch (function) {
    case turn:
      if (argument > 1) return Status::bad_function;
      if (argument == 1 && handler_.is_null()) return Status::no_handler;
      enable(argument == 1);
      break;
    case start:
      if (argument != packet_bytes) return Status::bad_input;
      [[fallthrough]];
    case reset:
      enable(false);
      settings_ = {};
      if (function == reset) call.set(bx, 0x00AA);
      break;
    case set_rate:
      if (argument >= sample_rates.size()) return Status::bad_input;
      settings_.sample_rate = sample_rates[argument];
      break;
    case set_resolution:
      if (argument > 3) return Status::bad_input;
      settings_.resolution = argument;
      break;
    case get_type: call.set(bh, 0); break;
    case extended: return run_extended(call);
    case hook: handler_ = call.real_pointer(es, bx); break;
    default: return Status::bad_function;
  }
  return Status::ok;
}

MouseBios::Status MouseBios::run_extended(Call& call) {
  const uint8_t function = call.get(bh);
  if (function > 2) return Status::bad_function;
  if (function == 0) {
    call.set(bl, low_byte((enabled_ ? 0x20U : 0) | (settings_.doubled ? 0x10U : 0)));
    call.set(cl, settings_.resolution);
    call.set(dl, settings_.sample_rate);
  } else {
    settings_.doubled = function == 2;
  }
  return Status::ok;
}

}  // namespace dosx::pc
