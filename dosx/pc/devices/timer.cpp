#include "dosx/pc/devices/timer.h"

#include <algorithm>
#include <utility>

#include "dosx/pc/bits.h"

namespace dosx::pc {
namespace {

constexpr uint8_t timer_irq = 0;
constexpr uint16_t first_counter_port = 0x40;
constexpr uint16_t timer_control_port = 0x43;
constexpr uint16_t port_b = 0x61;
constexpr uint8_t speaker_gate = 0x01;
constexpr uint8_t speaker_data = 0x02;
constexpr int64_t refresh_period = 18;
constexpr int64_t nanoseconds_per_second = 1'000'000'000;

// Rounds up, so that the tick has come at the time given.
platform::Duration time_of_tick(int64_t ticks) {
  return std::chrono::seconds(ticks / Timer::hertz) +
         platform::Duration(ticks % Timer::hertz * nanoseconds_per_second / Timer::hertz + 1);
}

}  // namespace

int64_t Timer::to_ticks(platform::Duration time) {
  return time.count() / nanoseconds_per_second * hertz +
         time.count() % nanoseconds_per_second * hertz / nanoseconds_per_second;
}

uint16_t Timer::Counter::count(int64_t now) const {
  const int64_t range = decimal ? 10'000 : 0x10000;
  int64_t left = period - elapsed(now);
  if (mode == Mode::rate) left = period - elapsed(now) % period;
  if (mode == Mode::square) left = (period - elapsed(now) * 2 % period) & ~1;
  const auto value = static_cast<uint32_t>((left % range + range) % range);
  return decimal ? make_word(to_bcd(value / 100), to_bcd(value)) : low_word(value);
}

bool Timer::Counter::output(int64_t now) const {
  if (mode == Mode::terminal_count) return elapsed(now) >= period;
  if (!loaded || stopped_at) return true;
  switch (mode) {
    case Mode::one_shot: return elapsed(now) >= period;
    case Mode::rate: return elapsed(now) % period != period - 1;
    case Mode::square: return elapsed(now) % period < (period + 1) / 2;
    default: return elapsed(now) != period;
  }
}

void Timer::Counter::latch_count(int64_t now) {
  if (!latched_count) latched_count = count(now);
}

void Timer::Counter::latch_status(int64_t now) {
  if (latched_status) return;
  latched_status = low_byte((output(now) ? 0x80U : 0) | (loaded ? 0 : 0x40U) |
                            static_cast<uint32_t>(access) << 4 | static_cast<uint32_t>(mode) << 1 |
                            (decimal ? 1 : 0));
}

void Timer::Counter::program(uint8_t control) {
  const int number = control >> 1 & 7;
  *this = {.mode = static_cast<Mode>(number > 5 ? number - 4 : number),
           .access = static_cast<Access>(control >> 4 & 3),
           .decimal = has(control, 1),
           .gate = gate,
           .loaded = false,
           .period = period};
}

uint8_t Timer::Counter::read(int64_t now) {
  if (const auto status = std::exchange(latched_status, std::nullopt)) return *status;
  const uint16_t value = latched_count.value_or(count(now));
  const bool high = access == Access::high || reads_high;
  reads_high = access == Access::both && !high;
  if (!reads_high) latched_count.reset();
  return high ? high_byte(value) : low_byte(value);
}

bool Timer::Counter::write(uint8_t value, int64_t now) {
  if (access == Access::both && !written_low) {
    written_low = value;
    return false;
  }
  const uint8_t low = access == Access::low ? value : written_low.value_or(0);
  const uint8_t high = access == Access::low ? 0 : value;
  written_low.reset();
  period = decimal ? from_bcd(high) * 100 + from_bcd(low) : make_word(high, low);
  if (period == 0) period = decimal ? 10'000 : 0x10000;
  loaded = true;
  start = now;
  stopped_at = gate && !is_triggered() ? std::nullopt : std::optional(now);
  return true;
}

void Timer::Counter::set_gate(bool high, int64_t now) {
  if (std::exchange(gate, high) == high) return;
  if (high) {
    start = is_periodic() || is_triggered() ? now : now - elapsed(now);
    stopped_at.reset();
  } else if (!is_triggered()) {
    stopped_at = now;
  }
}

Timer::Timer(Machine& machine) : machine_(machine) {
  counters_[0].start = to_ticks(machine.clock.now());
  next_interrupt_ = counters_[0].start + counters_[0].period;
  counters_[1] = {.mode = Mode::rate, .access = Access::low, .period = refresh_period};
  counters_[2].set_gate(false, 0);
  machine.ports.attach(
      first_counter_port, 4,
      [this](uint16_t port) -> uint8_t {
        return port == timer_control_port ? 0xFF : counters_[port & 3].read(catch_up());
      },
      [this](uint16_t port, uint8_t value) {
        port == timer_control_port ? write_control(value) : write_count(port & 3, value);
        update_tone();
      });
  machine.ports.attach(
      port_b, 1, [this](uint16_t) { return read_port_b(); },
      [this](uint16_t, uint8_t value) { write_port_b(value); });
  machine.attach(*this);
}

platform::Duration Timer::advance(platform::Duration now) {
  const Counter& counter = counters_[0];
  if (const int64_t ticks = to_ticks(now); next_interrupt_ && ticks >= *next_interrupt_) {
    const int64_t due = counter.is_periodic() ? (ticks - *next_interrupt_) / counter.period + 1 : 1;
    // Ticks that a busy host made late are made up for, so that the guest's clock keeps time.
    constexpr int64_t longest_backlog = 2 * hertz;
    owed_interrupts_ = std::min(owed_interrupts_ + due, longest_backlog / counter.period);
    *next_interrupt_ += due * counter.period;
    if (!counter.is_periodic()) next_interrupt_.reset();
  }
  if (owed_interrupts_ > 0 && !machine_.interrupts.is_busy(timer_irq)) {
    --owed_interrupts_;
    machine_.interrupts.raise(timer_irq);
  }
  return next_interrupt_ ? time_of_tick(*next_interrupt_) : platform::Duration::max();
}

// A program that joins the count to the BIOS's ticks must not see it wrap before the interrupt.
int64_t Timer::catch_up() {
  const platform::Duration now = machine_.clock.now();
  advance(now);
  return to_ticks(now);
}

void Timer::write_control(uint8_t value) {
  constexpr size_t read_back = 3;
  const int64_t now = catch_up();
  const size_t index = value >> 6;
  if (index == read_back) {
    for (size_t i = 0; i < counters_.size(); ++i) {
      if (!has(value, 2U << i)) continue;
      if (!has(value, 0x20)) counters_[i].latch_count(now);
      if (!has(value, 0x10)) counters_[i].latch_status(now);
    }
  } else if (static_cast<Access>(value >> 4 & 3) == Access::latch) {
    counters_[index].latch_count(now);
  } else {
    counters_[index].program(value);
    if (index == 0) next_interrupt_.reset();
  }
}

void Timer::write_count(size_t index, uint8_t value) {
  const int64_t now = catch_up();
  Counter& counter = counters_[index];
  if (!counter.write(value, now) || index != 0) return;
  owed_interrupts_ = 0;
  if (counter.is_triggered()) return;
  // A running counter takes a new period only at the end of the present one.
  if (!counter.is_periodic() || !next_interrupt_) next_interrupt_ = now + counter.period;
}

uint8_t Timer::read_port_b() {
  const int64_t now = to_ticks(machine_.clock.now());
  return low_byte(port_b_ | (now / refresh_period % 2 != 0 ? 0x10U : 0) |
                  (counters_[2].output(now) ? 0x20U : 0));
}

void Timer::write_port_b(uint8_t value) {
  port_b_ = value & 0x0F;
  counters_[2].set_gate(has(value, speaker_gate), to_ticks(machine_.clock.now()));
  update_tone();
}

void Timer::update_tone() {
  const Counter& counter = counters_[2];
  const bool sounds =
      counter.gate && has(port_b_, speaker_data) && counter.loaded && counter.mode == Mode::square;
  const auto tone = static_cast<uint32_t>(sounds ? hertz / counter.period : 0);
  if (std::exchange(tone_, tone) != tone && tone_listener_) tone_listener_(tone);
}

}  // namespace dosx::pc
