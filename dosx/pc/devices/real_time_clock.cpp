#include "dosx/pc/devices/real_time_clock.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "dosx/pc/bits.h"

namespace dosx::pc {
namespace {

using namespace std::chrono_literals;

constexpr uint16_t cmos_index_port = 0x70;
constexpr uint8_t update_in_progress = 0x80;  // Status A.
constexpr uint8_t updates_stopped = 0x80;     // Status B, as are the next two.
constexpr uint8_t binary_format = 0x04;
constexpr uint8_t hours_24 = 0x02;
constexpr uint8_t interrupt_requested = 0x80;  // Status C.
constexpr uint8_t battery_good = 0x80;         // Status D.
constexpr uint8_t afternoon = 0x80;
constexpr uint8_t clock_events =
    RealTimeClock::periodic_event | RealTimeClock::alarm_event | RealTimeClock::update_event;

bool holds_time(uint8_t index) {
  using enum RealTimeClock::Register;
  return index == second || index == minute || index == hour || index == century ||
         (index >= weekday && index <= year);
}

}  // namespace

RealTimeClock::RealTimeClock(Machine& machine, uint16_t conventional_kib) : machine_(machine) {
  constexpr size_t first_summed = 0x10;
  constexpr size_t equipment = 0x14;
  constexpr size_t base_memory = 0x15;
  constexpr size_t checksum = 0x2E;
  bytes_[status_a] = 0x26;  // 32,768 Hz, divided to 1,024.
  bytes_[status_b] = hours_24;
  bytes_[status_d] = battery_good;
  bytes_[equipment] = 0x06;  // A coprocessor and a VGA.
  bytes_[base_memory] = low_byte(conventional_kib);
  bytes_[base_memory + 1] = high_byte(conventional_kib);
  const uint16_t sum = low_word(std::accumulate(&bytes_[first_summed], &bytes_[checksum], 0U));
  bytes_[checksum] = high_byte(sum);
  bytes_[checksum + 1] = low_byte(sum);

  machine.ports.attach(
      cmos_index_port, 2,
      [this](uint16_t port) -> uint8_t { return port == cmos_index_port ? 0xFF : read(index_); },
      [this](uint16_t port, uint8_t value) {
        if (port == cmos_index_port) {
          index_ = value & 0x7F;
        } else {
          write(index_, value);
        }
      });
  machine.attach(*this);
}

bool RealTimeClock::is_stopped() const { return has(bytes_[status_b], updates_stopped); }

uint8_t RealTimeClock::encode(int64_t value) const {
  const auto number = static_cast<uint32_t>(value);
  return has(bytes_[status_b], binary_format) ? low_byte(number) : to_bcd(number);
}

int RealTimeClock::decode(uint8_t index) const {
  const uint8_t value = with(bytes_[index], afternoon, index != hour && bytes_[index] >= afternoon);
  const int number =
      has(bytes_[status_b], binary_format) ? value : static_cast<int>(from_bcd(value));
  if (index != hour || has(bytes_[status_b], hours_24)) return number;
  return number % 12 + (has(bytes_[hour], afternoon) ? 12 : 0);
}

void RealTimeClock::show_time() {
  if (is_stopped()) return;
  const platform::Duration now = time();
  const std::chrono::sys_days today(std::chrono::floor<std::chrono::days>(now));
  const std::chrono::year_month_day date(today);
  const std::chrono::hh_mm_ss clock(now - today.time_since_epoch());
  const int64_t hours = clock.hours().count();
  bytes_[second] = encode(clock.seconds().count());
  bytes_[minute] = encode(clock.minutes().count());
  bytes_[hour] = has(bytes_[status_b], hours_24)
                     ? encode(hours)
                     : with(encode((hours + 11) % 12 + 1), afternoon, hours >= 12);
  bytes_[weekday] = encode(std::chrono::weekday(today).c_encoding() + 1);
  bytes_[day] = encode(static_cast<unsigned>(date.day()));
  bytes_[month] = encode(static_cast<unsigned>(date.month()));
  bytes_[year] = encode(static_cast<int>(date.year()) % 100);
  bytes_[century] = encode(static_cast<int>(date.year()) / 100);
}

void RealTimeClock::adopt_time() {
  if (is_stopped() || !std::exchange(time_written_, false)) return;
  // Nanoseconds since 1970 cannot hold every year that the registers can.
  const int full_year = std::clamp(decode(century) * 100 + decode(year), 1900, 2199);
  const std::chrono::sys_days date =
      std::chrono::year(full_year) / std::clamp(decode(month), 1, 12) / decode(day);
  offset_ = date.time_since_epoch() + decode(hour) * 1h + decode(minute) * 1min +
            decode(second) * 1s - machine_.clock.local_time();
}

uint8_t RealTimeClock::read(uint8_t index) {
  if (holds_time(index)) show_time();
  if (index == status_a) return with(bytes_[index], update_in_progress, time() % 1s > 998ms);
  if (index == status_c) return std::exchange(bytes_[index], 0);
  return bytes_[index];
}

void RealTimeClock::write(uint8_t index, uint8_t value) {
  if (index == status_c || index == status_d) return;
  show_time();
  bytes_[index] = value;
  time_written_ = time_written_ || holds_time(index);
  adopt_time();
}

void RealTimeClock::while_stopped(const std::function<void()>& access) {
  const uint8_t status = bytes_[status_b];
  write(status_b, status | updates_stopped);
  access();
  write(status_b, status);
}

bool RealTimeClock::is_alarm_due() {
  constexpr uint8_t any_value = 0xC0;
  show_time();
  return std::ranges::all_of(std::array{second, minute, hour}, [this](size_t index) {
    return bytes_[index + 1] >= any_value || bytes_[index + 1] == bytes_[index];
  });
}

platform::Duration RealTimeClock::advance(platform::Duration now) {
  const uint8_t enabled = bytes_[status_b] & clock_events;
  if (enabled == 0) return platform::Duration::max();
  uint8_t& events = bytes_[status_c];
  if (now >= next_update_) {
    if (now < next_update_ + 1s) events |= with(update_event, alarm_event, is_alarm_due());
    next_update_ = now + 1s - time() % 1s;
  }
  platform::Duration next = next_update_;
  if (const int rate = bytes_[status_a] & 0x0F; rate != 0 && has(enabled, periodic_event)) {
    const platform::Duration period = platform::Duration(1s) * (1 << rate) / 0x10000;
    if (now >= next_periodic_) {
      events |= periodic_event;
      next_periodic_ = std::max(next_periodic_ + period, now);
    }
    next = std::min(next, next_periodic_);
  }
  if (has(events, enabled) && !has(events, interrupt_requested)) {
    events |= interrupt_requested;
    machine_.interrupts.raise(irq);
  }
  return next;
}

}  // namespace dosx::pc
