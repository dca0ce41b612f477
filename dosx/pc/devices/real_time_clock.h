#pragma once

#include "dosx/pc/machine.h"

namespace dosx::pc {

// The MC146818 and its CMOS memory. Setting it moves the guest's time, never the host's.
class RealTimeClock final : public Peripheral {
 public:
  enum Register : uint8_t {
    second = 0x00,
    alarm_second = 0x01,
    minute = 0x02,
    alarm_minute = 0x03,
    hour = 0x04,
    alarm_hour = 0x05,
    weekday = 0x06,
    day = 0x07,
    month = 0x08,
    year = 0x09,
    status_a = 0x0A,
    status_b = 0x0B,
    status_c = 0x0C,
    status_d = 0x0D,
    century = 0x32,
  };
  // In status B these enable interrupts, and in status C they report them.
  static constexpr uint8_t periodic_event = 0x40;
  static constexpr uint8_t alarm_event = 0x20;
  static constexpr uint8_t update_event = 0x10;
  static constexpr uint8_t irq = 8;

  RealTimeClock(Machine& machine, uint16_t conventional_kib);

  uint8_t read(uint8_t index);
  void write(uint8_t index, uint8_t value);
  // Holds the time registers still while `access` reads or writes several of them.
  void while_stopped(const std::function<void()>& access);
  platform::Duration advance(platform::Duration now) override;

 private:
  platform::Duration time() { return machine_.clock.local_time() + offset_; }
  bool is_stopped() const;
  uint8_t encode(int64_t value) const;
  int decode(uint8_t index) const;
  void show_time();
  void adopt_time();
  bool is_alarm_due();

  Machine& machine_;
  std::array<uint8_t, 0x80> bytes_{};
  uint8_t index_ = 0;
  bool time_written_ = false;
  platform::Duration offset_{};
  platform::Duration next_periodic_{};
  platform::Duration next_update_{};
};

}  // namespace dosx::pc
