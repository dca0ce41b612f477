#pragma once

#include <chrono>

#include "dosx/dos/tables.h"
#include "dosx/platform/files.h"

namespace dosx::dos {

inline constexpr int first_year = 1980;

struct Calendar {
  std::chrono::year_month_day date;
  std::chrono::hh_mm_ss<std::chrono::seconds> time;
};

Calendar to_calendar(platform::LocalTime time);

// A time that a stamp cannot hold becomes the nearest one that it can.
Stamp to_stamp(platform::LocalTime time);
platform::LocalTime from_stamp(Stamp stamp);

// Win32's count of 100 ns since 1601, which the long-name calls use. DOS has no time zone.
uint64_t to_file_time(platform::LocalTime time);
platform::LocalTime from_file_time(uint64_t file_time);

}  // namespace dosx::dos
