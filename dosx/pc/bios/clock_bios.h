#pragma once

#include "dosx/pc/call.h"
#include "dosx/pc/devices/real_time_clock.h"

namespace dosx::pc {

// INT 08h, 1Ah and 70h, and the waits of INT 15h.
class ClockBios final : public Peripheral {
 public:
  ClockBios(Machine& machine, RealTimeClock& chip);

  // INT 15h functions 83h and 86h.
  void set_wait_flag(Call& call);
  void wait(Call& call);
  platform::Duration advance(platform::Duration now) override;

 private:
  using Field = std::pair<RealTimeClock::Register, cpu::Reg8>;

  void tick();
  void serve(Call& call);
  void read_chip(Call& call, std::initializer_list<Field> fields);
  void write_chip(Call& call, std::initializer_list<Field> fields);
  void enable_alarm(bool on);
  void continue_wait();

  Machine& machine_;
  RealTimeClock& chip_;
  RealPtr wait_stub_;
  std::optional<platform::Duration> flag_time_;
};

}  // namespace dosx::pc
