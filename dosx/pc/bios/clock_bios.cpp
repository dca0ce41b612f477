#include "dosx/pc/bios/clock_bios.h"

#include <utility>

#include "dosx/pc/bios/data_area.h"
#include "dosx/pc/bios/dispatch.h"
#include "dosx/pc/bits.h"
#include "dosx/pc/devices/timer.h"

namespace dosx::pc {

using namespace cpu::names;
using std::chrono::microseconds;

ClockBios::ClockBios(Machine& machine, RealTimeClock& chip) : machine_(machine), chip_(chip) {
  const platform::Duration time_of_day = machine.clock.local_time() % std::chrono::days(1);
  bios_data(machine.memory)
      .set(&BiosData::ticks, static_cast<uint32_t>(Timer::to_ticks(time_of_day) >> 16));

  Stubs& stubs = machine.stubs;
  machine.set_vector(0x08, stubs.add_host_call([this] { tick(); }));
  stubs.add_code({0xCD, 0x1C});  // int 1Ch
  add_interrupt_end(stubs, 0);

  const RealPtr alarm = stubs.add_code({0xCD, 0x4A, 0xCB});  // int 4Ah; retf
  machine.set_vector(0x70, stubs.add_host_call([this, alarm] {
    const uint8_t events =
        chip_.read(RealTimeClock::status_c) & chip_.read(RealTimeClock::status_b);
    if (has(events, RealTimeClock::alarm_event)) machine_.call_far(alarm);
  }));
  add_interrupt_end(stubs, RealTimeClock::irq);

  wait_stub_ = stubs.add_host_call([this] { continue_wait(); });
  serve_bios(machine, 0x1A, [this](Call& call) { serve(call); });
  machine.attach(*this);
}

void ClockBios::tick() {
  constexpr uint32_t ticks_per_day = 0x1800B0;
  const auto data = bios_data(machine_.memory);
  const uint32_t ticks = data.get(&BiosData::ticks) + 1;
  data.set(&BiosData::ticks, ticks < ticks_per_day ? ticks : 0);
  if (ticks >= ticks_per_day) data.set(&BiosData::passed_midnight, 1);
}

void ClockBios::serve(Call& bios_call) {
  using enum RealTimeClock::Register;
  static constexpr auto services = std::to_array<Service<void(ClockBios&, Call&)>>({
      {0x00, "get ticks",
       [](ClockBios&, Call& call) {
         call.machine.note_poll();
         const auto data = bios_data(call.machine.memory);
         call.set(cx, dx, data.get(&BiosData::ticks));
         call.set(al, data.get(&BiosData::passed_midnight));
         data.set(&BiosData::passed_midnight, 0);
         // The caller may be waiting for the next tick with interrupts off.
         call.machine.cpu.registers().set_flags(cpu::flag::interrupt, true);
       }},
      {0x01, "set ticks",
       [](ClockBios&, Call& call) {
         const auto data = bios_data(call.machine.memory);
         data.set(&BiosData::ticks, call.get(cx, dx));
         data.set(&BiosData::passed_midnight, 0);
       }},
      {0x02, "get time",
       [](ClockBios& bios, Call& call) {
         call.machine.note_poll();
         bios.read_chip(call, {{hour, ch}, {minute, cl}, {second, dh}});
         call.set(dl, 0);
       }},
      {0x03, "set time",
       [](ClockBios& bios, Call& call) {
         bios.write_chip(call, {{hour, ch}, {minute, cl}, {second, dh}});
       }},
      {0x04, "get date",
       [](ClockBios& bios, Call& call) {
         bios.read_chip(call, {{century, ch}, {year, cl}, {month, dh}, {day, dl}});
       }},
      {0x05, "set date",
       [](ClockBios& bios, Call& call) {
         bios.write_chip(call, {{century, ch}, {year, cl}, {month, dh}, {day, dl}});
       }},
      {0x06, "set alarm",
       [](ClockBios& bios, Call& call) {
         if (has(bios.chip_.read(status_b), RealTimeClock::alarm_event)) return call.set_carry(true);
         bios.write_chip(call, {{alarm_hour, ch}, {alarm_minute, cl}, {alarm_second, dh}});
         bios.enable_alarm(true);
       }},
      {0x07, "cancel alarm", [](ClockBios& bios, Call&) { bios.enable_alarm(false); }},
  });
  bios_call.set_carry(false);
  if (!dispatch(services, 0x1A, bios_call.get(ah), *this, bios_call)) bios_call.set_carry(true);
}

void ClockBios::read_chip(Call& call, std::initializer_list<Field> fields) {
  chip_.while_stopped([&] {
    for (const auto& [index, reg] : fields) call.set(reg, chip_.read(index));
  });
}

void ClockBios::write_chip(Call& call, std::initializer_list<Field> fields) {
  chip_.while_stopped([&] {
    for (const auto& [index, reg] : fields) chip_.write(index, call.get(reg));
  });
}

void ClockBios::enable_alarm(bool on) {
  const uint8_t status = chip_.read(RealTimeClock::status_b);
  chip_.write(RealTimeClock::status_b, with(status, RealTimeClock::alarm_event, on));
  if (on) machine_.interrupts.set_masked(RealTimeClock::irq, false);
}

void ClockBios::set_wait_flag(Call& call) {
  const auto data = bios_data(machine_.memory);
  if (call.get(al) != 0) {
    flag_time_.reset();
  } else if (flag_time_) {
    call.set_carry(true);
  } else {
    data.set(&BiosData::wait_flag, call.real_pointer(es, bx));
    flag_time_ = machine_.clock.now() + microseconds(call.get(cx, dx));
  }
  data.set(&BiosData::wait_active, flag_time_ ? 1 : 0);
}

platform::Duration ClockBios::advance(platform::Duration now) {
  if (flag_time_ && now >= *flag_time_) {
    const auto data = bios_data(machine_.memory);
    const memory::Ref<uint8_t> flag(machine_.memory, data.get(&BiosData::wait_flag));
    flag.store(flag.load() | 0x80);
    data.set(&BiosData::wait_active, 0);
    flag_time_.reset();
  }
  return flag_time_.value_or(platform::Duration::max());
}

// The end of the wait is kept on the guest's stack, so that an interrupt handler can wait too.
void ClockBios::wait(Call& call) {
  const platform::Duration length = microseconds(call.get(cx, dx));
  const auto end = static_cast<uint64_t>((machine_.clock.now() + length).count());
  machine_.call_interrupt(wait_stub_);
  machine_.cpu.push(static_cast<uint32_t>(end >> 32), cpu::Width::dword);
  machine_.cpu.push(static_cast<uint32_t>(end), cpu::Width::dword);
  machine_.retry(wait_stub_, length);
}

void ClockBios::continue_wait() {
  machine_.return_from_interrupt();
  cpu::Registers& registers = machine_.cpu.registers();
  const RealPtr top = RealPtr::at(machine_.cpu.segment(ss), registers.get(sp));
  const platform::Duration end(machine_.memory.read<int64_t>(top.linear()));
  if (const platform::Duration now = machine_.clock.now(); now < end) {
    machine_.retry(wait_stub_, end - now);
  } else {
    registers.set(sp, (top + sizeof(int64_t)).offset);
    machine_.return_from_interrupt();
  }
}

}  // namespace dosx::pc
