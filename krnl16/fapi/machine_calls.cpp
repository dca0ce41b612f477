// Time, sound, semaphores, and what kind of machine this is.

#include "krnl16/fapi/exports.h"
#include "krnl16/fapi/status.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::fapi {
namespace {

using abi::FarPtr;

#pragma pack(push, 1)
struct DateTime {
  uint8_t hour, minute, second, hundredths, day, month;
  uint16_t year;
  int16_t time_zone;  // -1 if it is not known.
  uint8_t weekday;
};
static_assert(sizeof(DateTime) == 11);
#pragma pack(pop)

Status get_date_time(Kernel& kernel, FarPtr<DateTime> out) {
  const abi::Registers time = kernel.dos.ask({.ax = 0x2C00});
  const abi::Registers date = kernel.dos.ask({.ax = 0x2A00});
  out.set({high_byte(time.cx), low_byte(time.cx), high_byte(time.dx), low_byte(time.dx),
           low_byte(date.dx), high_byte(date.dx), date.cx, -1, low_byte(date.ax)});
  return Status::ok;
}

Status set_date_time(Kernel& kernel, FarPtr<DateTime> given) {
  constexpr Status bad_date_or_time{327};
  const DateTime to = given.get();
  const auto is_taken = [&](uint16_t function, uint16_t high, uint16_t low) {
    return low_byte(kernel.dos.ask({.ax = function, .cx = high, .dx = low}).ax) == 0;
  };
  return is_taken(0x2B00, to.year, make_word(to.month, to.day)) &&
                 is_taken(0x2D00, make_word(to.hour, to.minute),
                          make_word(to.second, to.hundredths))
             ? Status::ok
             : bad_date_or_time;
}

// Whether `is_done` came true in time. The longest time is for ever.
template <typename Predicate>
bool wait_until(Kernel& kernel, uint32_t milliseconds, Predicate is_done) {
  const platform::Duration end =
      kernel.machine.clock.now() + std::chrono::milliseconds(milliseconds);
  while (!is_done()) {
    if (milliseconds != UINT32_MAX && kernel.machine.clock.now() >= end) return false;
    kernel.tasks.pause();
  }
  return true;
}

Status sleep_for(Kernel& kernel, uint32_t milliseconds) {
  kernel.tasks.yield();
  wait_until(kernel, milliseconds, [] { return false; });
  return Status::ok;
}

Status beep(Kernel& kernel, uint16_t hertz, uint16_t milliseconds) {
  constexpr Status bad_frequency{395};
  constexpr uint32_t timer_hertz = 1'193'182;
  constexpr uint16_t timer_control = 0x43, speaker_timer = 0x42, speaker_gate = 0x61;
  constexpr uint8_t square_wave = 0xB6, speaker_bits = 0x03;
  if (hertz < 0x25 || hertz > INT16_MAX) return bad_frequency;
  pc::Ports& ports = kernel.machine.ports;
  const auto out = [&](uint16_t port, uint32_t value) {
    ports.out(port, cpu::Width::byte, low_byte(value));
  };
  out(timer_control, square_wave);
  out(speaker_timer, timer_hertz / hertz);
  out(speaker_timer, timer_hertz / hertz >> 8);
  const uint32_t gate = ports.in(speaker_gate, cpu::Width::byte);
  out(speaker_gate, gate | speaker_bits);
  sleep_for(kernel, milliseconds);
  out(speaker_gate, gate);
  return Status::ok;
}

Status device_configuration(Kernel& kernel, FarPtr<uint8_t> out, uint16_t item,
                            uint16_t /*reserved*/) {
  constexpr uint8_t at_model = 0xFC;
  const uint16_t equipment = kernel.bridge.interrupt(0x11, {}).ax;
  const auto field = [&](int shift, uint32_t mask) { return low_byte(equipment >> shift & mask); };
  const uint8_t diskettes = low_byte(field(0, 1) * (field(6, 3) + 1U));
  // Printers, serial ports, diskette drives, a coprocessor, the submodel, the model, and colour.
  const std::array<uint8_t, 7> items{
      field(14, 3), field(9, 7), diskettes, field(1, 1), 1, at_model, 1};
  if (item >= items.size()) return Status::invalid_parameter;
  out.set(items[item]);
  return Status::ok;
}

// A semaphore's handle is the address of a double word, which is 0 while it is clear.
template <bool takes>
Status await_semaphore(Kernel& kernel, FarPtr<uint32_t> semaphore, uint32_t milliseconds) {
  if (!wait_until(kernel, milliseconds, [&] { return semaphore.get() == 0; }))
    return Status::semaphore_timeout;
  if (takes) semaphore.set(1);
  return Status::ok;
}

template <typename T, T value>
Status store_value(FarPtr<T> out) {
  out.set(value);
  return Status::ok;
}

}  // namespace

Exports system_exports() {
  constexpr uint8_t protected_mode = 1;
  constexpr uint16_t version_1_0 = 0x0A00;
  return {
      far_pascal(20, "DosSemSetWait",
                 [](Kernel& k, FarPtr<uint32_t> semaphore, uint32_t milliseconds) {
                   semaphore.set(1);
                   return await_semaphore<false>(k, semaphore, milliseconds);
                 }),
      far_pascal(28, "DosSetDateTime", set_date_time),
      far_pascal(32, "DosSleep", sleep_for),
      far_pascal(33, "DosGetDateTime", get_date_time),
      far_pascal(49, "DosGetMachineMode", store_value<uint8_t, protected_mode>),
      far_pascal(50, "DosBeep", beep),
      far_pascal(52, "DosDevConfig", device_configuration),
      far_pascal(92, "DosGetVersion", store_value<uint16_t, version_1_0>),
      // No error ever puts up a box.
      far_pascal(
          120, "DosError",
          [](uint16_t flags) { return flags <= 3 ? Status::ok : Status::invalid_parameter; }),
      far_pascal(130, "DosGetCp",
                 [](Kernel& k, uint16_t room, FarPtr<uint16_t> list, FarPtr<uint16_t> used) {
                   if (room < sizeof(uint16_t)) return Status::buffer_too_small;
                   list.set(k.dos.ask({.ax = 0x6601}).bx);
                   used.set(sizeof(uint16_t));
                   return Status::ok;
                 }),
      far_pascal(140, "DosSemRequest", await_semaphore<true>),
      far_pascal(141, "DosSemClear", store_value<uint32_t, 0>),
      far_pascal(142, "DosSemWait", await_semaphore<false>),
      far_pascal(143, "DosSemSet", store_value<uint32_t, 1>),
  };
}

}  // namespace dosx::krnl16::fapi
