#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "dosx/cpu/cpu.h"
#include "dosx/memory/address_space.h"
#include "dosx/pc/interrupt_controller.h"
#include "dosx/pc/log.h"
#include "dosx/pc/ports.h"
#include "dosx/pc/spin_detector.h"
#include "dosx/pc/stubs.h"
#include "dosx/platform/clock.h"

namespace dosx::pc {

// Something that acts as time passes: a timer, a source of input, a display.
class Peripheral {
 public:
  virtual ~Peripheral() = default;
  // Catches up to `now`, and returns the time by which it wants to be called again.
  virtual platform::Duration advance(platform::Duration now) = 0;
};

// What sits between the CPU and the guest's handlers: the DPMI host. Each function returns false
// to have the event delivered through the real-mode vector table.
class Monitor {
 public:
  virtual ~Monitor() = default;
  virtual bool software_interrupt(uint8_t vector) = 0;
  virtual bool hardware_interrupt(uint8_t vector) = 0;
  virtual bool exception(const cpu::Fault& fault) = 0;
};

struct Outcome {
  enum class Kind : uint8_t { exited, timed_out, crashed };
  Kind kind = Kind::exited;
  uint8_t exit_code = 0;
  std::string report;  // Of a crash.
};

// The CPU, its memory and its interrupts, and the one loop that drives them.
class Machine {
 public:
  Machine(platform::Clock& host_clock, Log& host_log, cpu::Core core);

  platform::Clock& clock;
  Log& log;
  memory::AddressSpace memory;
  Ports ports;
  cpu::Cpu cpu;
  InterruptController interrupts;
  Stubs stubs;

  void attach(Peripheral& peripheral) { peripherals_.push_back(&peripheral); }
  void set_monitor(Monitor* monitor) { monitor_ = monitor; }

  // Runs until the guest ends, or the clock reaches `deadline`.
  Outcome run(platform::Duration deadline = platform::Duration::max());
  // For a service that calls the guest: goes on with the same run until `is_done`. False if the
  // run has ended instead. The caller bounds the nesting.
  bool run_until(const std::function<bool()>& is_done);
  // Runs `call` between two instructions, as soon as the guest would accept an interrupt. It may
  // enter a handler of the guest's, as an interrupt does.
  void post(std::function<void()> call) { posted_.push_back(std::move(call)); }
  void stop(Outcome outcome);
  // Ends the run with a report of `cause` and the registers.
  void crash(std::string_view cause);

  // The guest has nothing to do: the host sleeps until an interrupt is requested, at most `limit`.
  void idle(platform::Duration limit = platform::Duration::max());
  // The guest asked for a key or the time and got nothing new. When it does little else, the host
  // sleeps.
  void note_poll();
  // The guest did real work through a service, so it is not merely polling.
  void note_work() { polls_ = 0; }
  // How long the host has slept for the guest in all.
  platform::Duration idle_time() const { return idle_time_; }

  // The rest is for real mode.
  RealPtr vector(uint8_t number) { return memory.read<RealPtr>({number * 4U}); }
  void set_vector(uint8_t number, RealPtr handler) { memory.write({number * 4U}, handler); }
  // The IRET that vectors with no handler point at.
  RealPtr unused_vector() const { return unused_vector_; }
  // Points a vector at a new stub, and returns the stub. `service` runs with the IRET frame
  // already popped: it sees and edits the caller's own CS:IP, stack and flags.
  RealPtr serve(uint8_t number, Stubs::Handler service);
  // For a service that must block: waits with interrupts on, at most `limit`, then enters `stub`
  // again with the same registers.
  void retry(RealPtr stub, platform::Duration limit = platform::Duration::max());

  // Enters the handler of an exception, or crashes if the guest has none.
  void deliver_in_real_mode(const cpu::Fault& fault);

  RealPtr here();
  void jump(RealPtr target) { cpu.jump_far(target.segment, target.offset); }
  void call_far(RealPtr target);
  // Pushes an IRET frame and enters `handler` with IF and TF clear.
  void call_interrupt(RealPtr handler);
  void return_far();
  void return_from_interrupt();

 private:
  void step();
  void handle(const cpu::Exit& exit);
  void enter_service(uint16_t number);
  void wait_in_halt();
  void raise(const cpu::Fault& fault);
  void deliver(const cpu::Fault& fault);
  void advance_peripherals();

  SpinDetector spin_detector_{cpu, memory};
  uint64_t events_ = 0;  // Interrupts, faults and services.
  std::vector<Peripheral*> peripherals_;
  std::deque<std::function<void()>> posted_;
  Monitor* monitor_ = nullptr;
  std::optional<Outcome> outcome_;
  RealPtr unused_vector_;
  RealPtr retry_code_;
  platform::Duration deadline_{};
  platform::Duration next_event_{};
  platform::Duration idle_time_{};
  uint64_t next_advance_ = 0;  // In instructions, as is last_poll_.
  uint64_t last_poll_ = 0;
  uint32_t exits_since_advance_ = 0;
  uint32_t polls_ = 0;
};

}  // namespace dosx::pc
