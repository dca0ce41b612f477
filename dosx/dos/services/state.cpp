// The functions that read or set DOS's own state: clock, vectors, flags, version and last error.

#include "dosx/dos/services/service.h"

namespace dosx::dos::services {
namespace {

void get_date(System& dos, Call& call) {
  const std::chrono::year_month_day date = to_calendar(dos.clock.seconds()).date;
  call.set(cx, static_cast<uint16_t>(int{date.year()}));
  call.set(dx, make_word(low_byte(unsigned{date.month()}), low_byte(unsigned{date.day()})));
  call.set(al, low_byte(std::chrono::weekday(date).c_encoding()));
  dos.machine.note_poll();
}

Status set_date(System& dos, Call& call) {
  using namespace std::chrono;
  constexpr int last_year = 2099;
  const int number = call.get(cx);
  const year_month_day date{year(number), month(call.get(dh)), day(call.get(dl))};
  if (number < first_year || number > last_year || !date.ok()) return Error::invalid_data;
  dos.clock.set(sys_days(date).time_since_epoch() + dos.clock.time_of_day());
  return {};
}

void get_time(System& dos, Call& call) {
  const std::chrono::hh_mm_ss time(std::chrono::floor<Hundredths>(dos.clock.time_of_day()));
  call.set(cx, static_cast<uint16_t>(time.hours().count() << 8 | time.minutes().count()));
  call.set(dx, static_cast<uint16_t>(time.seconds().count() << 8 | time.subseconds().count()));
  call.set(al, 0);
  dos.machine.note_poll();
}

Status set_time(System& dos, Call& call) {
  using namespace std::chrono;
  if (call.get(ch) >= 24 || call.get(cl) >= 60 || call.get(dh) >= 60 || call.get(dl) >= 100)
    return Error::invalid_data;
  dos.clock.set(dos.clock.today() + hours(call.get(ch)) + minutes(call.get(cl)) +
                seconds(call.get(dh)) + Hundredths(call.get(dl)));
  return {};
}

void get_version(System& dos, Call& call) {
  constexpr uint8_t microsoft = 0xFF;
  const bool wants_flags = call.get(al) == 1;
  const uint16_t told = dos.data.psp(dos.data.current_psp()).get(&Psp::version);
  call.set(ax, told != 0 ? told : dos_version);
  call.set(bx, make_word(wants_flags ? 0 : microsoft, 0));
  call.set(cx, 0);
}

void swap_break_checking(System& dos, Call& call) {
  const uint8_t before = dos.data.sda.get(&Sda::break_checking);
  dos.data.sda.set(&Sda::break_checking, call.get(dl) & 1);
  call.set(dl, before);
}

void get_extended_error(System& dos, Call& call) {
  const Sda sda = dos.data.sda.load();
  call.set(ax, sda.error_code);
  call.set(bx, make_word(sda.error_class, sda.error_action));
  call.set(ch, sda.error_locus);
  call.set(es, di, sda.error_pointer);
  call.set_carry(false);
}

void set_extended_error(System& dos, Call& call) {
  const auto given = dos.memory.read<SavedRegisters>(call.real_pointer(ds, dx).linear());
  dos.data.sda.set(&Sda::error_code, given.ax);
  dos.data.sda.set(&Sda::error_class, high_byte(given.bx));
  dos.data.sda.set(&Sda::error_action, low_byte(given.bx));
  dos.data.sda.set(&Sda::error_locus, high_byte(given.cx));
}

// A function of CP/M that DOS never had.
void clear_al(System&, Call& call) { call.set(al, 0); }

constexpr auto state_table = std::to_array<Function>({
    {0x18, "unused", clear_al},
    {0x1A, "set DTA", [](System& dos, Call& call) { dos.data.sda.set(&Sda::dta, call.real_pointer(ds, dx)); }},
    {0x1D, "unused", clear_al},
    {0x1E, "unused", clear_al},
    {0x20, "unused", clear_al},
    {0x25, "set vector", [](System& dos, Call& call) { dos.machine.set_vector(call.get(al), call.real_pointer(ds, dx)); }},
    {0x2A, "get date", get_date},
    {0x2B, "set date", Report::in_al, set_date},
    {0x2C, "get time", get_time},
    {0x2D, "set time", Report::in_al, set_time},
    {0x2E, "set verify", [](System& dos, Call& call) { dos.verify_writes = (call.get(al) & 1) != 0; }},
    {0x2F, "get DTA", [](System& dos, Call& call) { call.set(es, bx, dta(dos)); }},
    {0x30, "get version", get_version},
    {0x3300, "get break checking", [](System& dos, Call& call) { call.set(dl, dos.data.sda.get(&Sda::break_checking)); }},
    {0x3301, "set break checking", [](System& dos, Call& call) { dos.data.sda.set(&Sda::break_checking, call.get(dl) & 1); }},
    {0x3302, "swap break checking", swap_break_checking},
    {0x3305, "get boot drive", [](System& dos, Call& call) { call.set(dl, dos.data.lists.get(&ListOfLists::boot_drive)); }},
    {0x3306, "get true version", [](System&, Call& call) {
       call.set(bx, dos_version);
       call.set(dx, 0);
     }},
    // Programs probe for other systems with the higher numbers.
    {0x33, "break checking", [](System&, Call& call) { call.set(al, 0xFF); }},
    {0x34, "get InDOS flag", [](System&, Call& call) { call.set(es, bx, DataSegment::swappable_area + offsetof(Sda, in_dos)); }},
    {0x35, "get vector", [](System& dos, Call& call) { call.set(es, bx, dos.machine.vector(call.get(al))); }},
    {0x3700, "get switch character", [](System&, Call& call) {
       call.set(al, 0);
       call.set(dl, '/');
     }},
    {0x3702, "get device availability", [](System&, Call& call) {
       call.set(al, 0);
       call.set(dl, 0xFF);
     }},
    // DOS 5 lets neither be changed.
    {0x37, "switch character", [](System&, Call& call) { call.set(al, 0xFF); }},
    {0x52, "get list of lists", [](System&, Call& call) { call.set(es, bx, DataSegment::list_of_lists); }},
    {0x54, "get verify", [](System& dos, Call& call) { call.set(al, dos.verify_writes ? 1 : 0); }},
    {0x59, "get extended error", get_extended_error},
    {0x5D06, "get swappable area", Report::carry, [](System&, Call& call) {
       call.set(ds, si, DataSegment::swappable_area);
       call.set(cx, DataSegment::swappable_size);
       call.set(dx, sizeof(Sda));
       return Status{};
     }},
    {0x5D0A, "set extended error", set_extended_error},
    {0x61, "unused", clear_al},
    // It only tunes how DOS 3.2 and later look ahead in a driver.
    {0x64, "set look-ahead", [](System&, Call&) {}},
    {0x6B, "unused", clear_al},
});

}  // namespace

void record_error(System& dos, Error error) {
  enum Class : uint8_t {
    exhausted = 1,
    forbidden = 3,
    hardware = 5,
    program = 7,
    not_found,
    format,
    locked,
    exists = 12
  };
  enum Action : uint8_t { retry_later = 2, ask_again, abort, abort_now };
  enum Locus : uint8_t { unknown = 1, disk, device = 4, memory };
  const auto record = [&](Class kind, Action action, Locus locus) {
    dos.data.sda.set(&Sda::error_code, static_cast<uint16_t>(error));
    dos.data.sda.set(&Sda::error_class, kind);
    dos.data.sda.set(&Sda::error_action, action);
    dos.data.sda.set(&Sda::error_locus, locus);
  };
  switch (error) {
    case Error::file_not_found:
    case Error::path_not_found:
    case Error::invalid_drive:
    case Error::no_more_files: return record(not_found, ask_again, disk);
    case Error::too_many_open_files:
    case Error::sharing_buffer_full: return record(exhausted, abort, unknown);
    case Error::disk_full: return record(exhausted, abort, disk);
    case Error::access_denied:
    case Error::current_directory:
    case Error::not_same_device: return record(forbidden, ask_again, disk);
    case Error::arena_trashed: return record(program, abort_now, memory);
    case Error::not_enough_memory: return record(exhausted, abort, memory);
    case Error::invalid_block:
    case Error::bad_environment: return record(program, abort, memory);
    case Error::bad_format:
    case Error::invalid_data: return record(format, ask_again, unknown);
    case Error::write_fault:
    case Error::read_fault: return record(hardware, abort, device);
    case Error::general_failure:
    case Error::seek_failed: return record(hardware, abort, disk);
    case Error::sharing_violation:
    case Error::lock_violation: return record(locked, retry_later, disk);
    case Error::file_exists: return record(exists, ask_again, disk);
    default: return record(program, abort, unknown);
  }
}

std::span<const Function> state_functions() { return state_table; }

}  // namespace dosx::dos::services
