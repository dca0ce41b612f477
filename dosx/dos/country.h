#pragma once

#include "dosx/dos/data_segment.h"
#include "dosx/pc/machine.h"

namespace dosx::dos {

#pragma pack(push, 1)
struct CountryInfo {
  uint16_t date_order;
  std::array<char, 5> currency;
  std::array<char, 2> thousands_separator;
  std::array<char, 2> decimal_separator;
  std::array<char, 2> date_separator;
  std::array<char, 2> time_separator;
  uint8_t currency_format;
  uint8_t currency_digits;
  uint8_t uses_24_hours;
  RealPtr case_map;
  std::array<char, 2> list_separator;
};
static_assert(sizeof(CountryInfo) == 0x18);
#pragma pack(pop)

// The conventions of the United States with code page 437, and their tables in guest memory.
struct Country {
  static constexpr uint16_t code = 1;
  static constexpr uint16_t code_page = 437;

  Country(pc::Machine& machine, DataSegment& data);

  CountryInfo info;
  // Each table begins with its length.
  RealPtr upper_case_table;
  RealPtr file_name_table;
  RealPtr collating_table;
  RealPtr lead_byte_table;
};

}  // namespace dosx::dos
