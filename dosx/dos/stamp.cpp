#include "dosx/dos/stamp.h"

#include <algorithm>

namespace dosx::dos {
namespace {

using platform::LocalTime;

constexpr int64_t ticks_per_second = 10'000'000;

constexpr LocalTime new_year(int year) {
  return std::chrono::sys_days(std::chrono::year(year) / 1 / 1).time_since_epoch();
}

}  // namespace

Calendar to_calendar(LocalTime time) {
  const auto day = std::chrono::floor<std::chrono::days>(time);
  return {std::chrono::sys_days(day), std::chrono::hh_mm_ss(time - day)};
}

Stamp to_stamp(LocalTime time) {
  const auto [date, clock] = to_calendar(
      std::clamp(time, new_year(first_year), new_year(first_year + 128) - LocalTime(1)));
  return {.time = static_cast<uint16_t>(clock.hours().count() << 11 | clock.minutes().count() << 5 |
                                        clock.seconds().count() / 2),
          .date = low_word((int{date.year()} - first_year) << 9 | unsigned{date.month()} << 5 |
                           unsigned{date.day()})};
}

LocalTime from_stamp(Stamp stamp) {
  using namespace std::chrono;
  const year_month_day date(year(first_year + (stamp.date >> 9)),
                            month(std::clamp(stamp.date >> 5 & 0x0F, 1, 12)),
                            day(std::max(stamp.date & 0x1F, 1)));
  return sys_days(date).time_since_epoch() + hours(stamp.time >> 11) +
         minutes(stamp.time >> 5 & 0x3F) + seconds((stamp.time & 0x1F) * 2);
}

uint64_t to_file_time(LocalTime time) {
  return static_cast<uint64_t>((time - new_year(1601)).count()) * ticks_per_second;
}

LocalTime from_file_time(uint64_t file_time) {
  return new_year(1601) + LocalTime(file_time / ticks_per_second);
}

}  // namespace dosx::dos
