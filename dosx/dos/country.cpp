#include "dosx/dos/country.h"

#include "dosx/dos/names.h"
#include "dosx/dos/open_file.h"

namespace dosx::dos {
namespace {

constexpr size_t first_accented = 0x80;

RealPtr place_table(DataSegment& data, std::string_view bytes) {
  const RealPtr table = data.reserve(bytes.size() + 2 * sizeof(uint16_t));
  data.memory.write(table.linear(), static_cast<uint16_t>(bytes.size()));
  data.memory.write_bytes(table.linear() + sizeof(uint16_t), bytes_of(bytes));
  return table;
}

}  // namespace

Country::Country(pc::Machine& machine, DataSegment& data)
    : info{.currency = {'$'},
           .thousands_separator = {','},
           .decimal_separator = {'.'},
           .date_separator = {'-'},
           .time_separator = {':'},
           .currency_digits = 2,
           .list_separator = {','}} {
  using namespace std::string_view_literals;
  std::string upper;
  for (int character = 0; character <= UINT8_MAX; ++character) {
    upper += upper_case(static_cast<char>(character));
  }
  upper_case_table = place_table(data, upper.substr(first_accented));
  // An accented letter sorts with its plain one.
  constexpr std::string_view plain_letters = "CUEAAAACEEEIIIAAEAAOOOUUYOU$$$$$AIOUNN";
  collating_table =
      place_table(data, upper.replace(first_accented, plain_letters.size(), plain_letters));
  // Two ranges, of the characters allowed and of those excluded, then those that end a name.
  file_name_table = place_table(data, "\x01\x00\xFF\x00\x00\x20\x02\x0E.\"/\\[]:|<>+=;,"sv);
  lead_byte_table = place_table(data, "");

  info.case_map = machine.stubs.add_host_call([&registers = machine.cpu.registers()] {
    const auto character = static_cast<char>(registers.get(cpu::Reg8::al));
    if (static_cast<uint8_t>(character) < first_accented) return;
    registers.set(cpu::Reg8::al, static_cast<uint8_t>(upper_case(character)));
  });
  machine.stubs.add_code({0xCB});  // retf
}

}  // namespace dosx::dos
