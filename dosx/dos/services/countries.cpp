// National language support.

#include "dosx/dos/names.h"
#include "dosx/dos/services/service.h"

namespace dosx::dos::services {
namespace {

constexpr uint16_t the_current_one = 0xFFFF;

Status country_info(System& dos, Call& call) {
  const uint16_t code = call.get(al) == 0xFF ? call.get(bx) : call.get(al);
  if (code != 0 && code != Country::code) return Error::file_not_found;
  // The ten reserved bytes are left alone: programs written for DOS 2 have no room for them all.
  if (call.get(dx) != the_current_one)
    dos.memory.write(call.real_pointer(ds, dx).linear(), dos.country.info);
  call.set(ax, Country::code);
  call.set(bx, Country::code);
  return {};
}

// Each answer begins with the number of the subfunction.
template <typename Body>
Status answer_about_country(System& dos, Call& call, const Body& body) {
  constexpr uint16_t least_room = 5;
  const auto is_ours = [](uint16_t given, uint16_t ours) {
    return given == the_current_one || given == ours;
  };
  if (call.get(cx) < least_room) return Error::invalid_function;
  if (!is_ours(call.get(bx), Country::code_page) || !is_ours(call.get(dx), Country::code))
    return Error::file_not_found;
  std::array<uint8_t, 1 + sizeof(Body)> bytes{call.get(al)};
  std::memcpy(&bytes[1], &body, sizeof(Body));
  const uint16_t size = std::min<uint16_t>(call.get(cx), bytes.size());
  dos.memory.write_bytes(call.real_pointer(es, di).linear(), std::span(bytes).first(size));
  call.set(cx, size);
  return {};
}

Status extended_country_info(System& dos, Call& call) {
  struct Body {
    uint16_t size;
    uint16_t code;
    uint16_t code_page;
    CountryInfo info;
    std::array<uint8_t, 10> unused;
  };
  return answer_about_country(
      dos, call,
      Body{sizeof(Body) - sizeof(Body::size), Country::code, Country::code_page, dos.country.info});
}

template <RealPtr Country::*Table>
Status country_table_pointer(System& dos, Call& call) {
  return answer_about_country(dos, call, dos.country.*Table);
}

Status capitalise_character(System&, Call& call) {
  call.set(dl, static_cast<uint8_t>(upper_case(static_cast<char>(call.get(dl)))));
  return {};
}

Status capitalise_counted(System& dos, Call& call) {
  const Linear start = call.real_pointer(ds, dx).linear();
  const uint16_t count = call.get(cx);
  for (uint16_t i = 0; i < count; ++i)
    dos.memory.write(start + i, upper_case(dos.memory.read<char>(start + i)));
  return {};
}

Status capitalise_string(System& dos, Call& call) {
  dos.memory.write_bytes(call.real_pointer(ds, dx).linear(),
                         bytes_of(upper_case(call.real_string(ds, dx, UINT16_MAX))));
  return {};
}

constexpr auto country_table = std::to_array<Function>({
    {0x38, "country", Report::carry, country_info},
    {0x6300, "get lead bytes", Report::in_al,
     [](System& dos, Call& call) {
       call.set(ds, si, dos.country.lead_byte_table + sizeof(uint16_t));
       call.set_carry(false);
       return Status{};
     }},
    {0x6501, "get country", Report::carry, extended_country_info},
    {0x6502, "get case table", Report::carry, country_table_pointer<&Country::upper_case_table>},
    {0x6504, "get file case table", Report::carry,
     country_table_pointer<&Country::upper_case_table>},
    {0x6505, "get file name table", Report::carry,
     country_table_pointer<&Country::file_name_table>},
    {0x6506, "get collating table", Report::carry,
     country_table_pointer<&Country::collating_table>},
    {0x6507, "get lead byte table", Report::carry,
     country_table_pointer<&Country::lead_byte_table>},
    {0x6520, "capitalise", Report::carry, capitalise_character},
    {0x6521, "capitalise", Report::carry, capitalise_counted},
    {0x6522, "capitalise", Report::carry, capitalise_string},
    {0x6523, "is it yes", Report::carry,
     [](System&, Call& call) {
       const char answer = upper_case(static_cast<char>(call.get(dl)));
       call.set(ax, answer == 'N' ? 0 : answer == 'Y' ? 1 : 2);
       return Status{};
     }},
    {0x65A0, "capitalise name", Report::carry, capitalise_character},
    {0x65A1, "capitalise name", Report::carry, capitalise_counted},
    {0x65A2, "capitalise name", Report::carry, capitalise_string},
    {0x6601, "get code page", Report::carry,
     [](System&, Call& call) {
       call.set(bx, Country::code_page);
       call.set(dx, Country::code_page);
       return Status{};
     }},
    {0x6602, "set code page", Report::carry,
     [](System&, Call& call) {
       return call.get(bx) == Country::code_page ? Status{} : Error::file_not_found;
     }},
});

}  // namespace

std::span<const Function> country_functions() { return country_table; }

}  // namespace dosx::dos::services
