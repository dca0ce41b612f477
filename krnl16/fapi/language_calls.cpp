// NLS, with the country that DOS has, and MSG.

#include <fmt/core.h>

#include "dosx/dos/names.h"
#include "krnl16/fapi/exports.h"
#include "krnl16/fapi/status.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::fapi {
namespace {

using abi::Bytes;

// 0 in either field means the current one.
struct CountryCode {
  uint16_t country, code_page;
};
using Country = abi::FarPtr<CountryCode>;

// The codes and then the 34 bytes of INT 21h function 38h, which OS/2 took over.
std::optional<std::string> country_information(Kernel& kernel, const Country& wanted) {
  constexpr uint32_t dos_size = 34;
  constexpr uint32_t case_map_routine = 18;
  const Bytes table = kernel.dos.scratch() + sizeof(CountryCode);
  const abi::Far at = table.address();
  const CountryCode own{kernel.dos.ask({.ax = 0x3800, .dx = at.offset, .ds = at.selector.value}).bx,
                        kernel.dos.ask({.ax = 0x6601}).bx};
  const CountryCode asked = wanted.get();
  if ((asked.country != 0 && asked.country != own.country) ||
      (asked.code_page != 0 && asked.code_page != own.code_page)) {
    return std::nullopt;
  }
  kernel.dos.scratch().store(own);
  (table + case_map_routine).store(uint32_t{0});
  return kernel.dos.scratch().read(sizeof(own) + dos_size);
}

Status put_table(const std::string& table, const Bytes& out, uint16_t room,
                 const abi::FarPtr<uint16_t>& used, Status if_cut) {
  out.write(table.substr(0, room));
  used.set(static_cast<uint16_t>(std::min<size_t>(table.size(), room)));
  return table.size() <= room ? Status::ok : if_cut;
}

Status case_map(Kernel& kernel, uint16_t size, Country country, Bytes text) {
  if (!country_information(kernel, country)) return Status::no_country;
  text.write(dos::upper_case(text.read(size)));
  return Status::ok;
}

Status get_collation(Kernel& kernel, uint16_t room, Country country, Bytes out,
                     abi::FarPtr<uint16_t> used) {
  if (!country_information(kernel, country)) return Status::no_country;
  std::string weights;
  for (int code = 0; code <= UINT8_MAX; ++code) weights += dos::upper_case(static_cast<char>(code));
  return put_table(weights, out, room, used, Status::buffer_too_small);
}

Status get_country(Kernel& kernel, uint16_t room, Country country, Bytes out,
                   abi::FarPtr<uint16_t> used) {
  const auto information = country_information(kernel, country);
  return information ? put_table(*information, out, room, used, Status::buffer_too_small)
                     : Status::no_country;
}

// There are no double-byte characters.
Status get_lead_bytes(Kernel& kernel, uint16_t room, Country country, Bytes out) {
  constexpr size_t table_size = 10;
  if (!country_information(kernel, country)) return Status::no_country;
  out.write(std::string(std::min<size_t>(room, table_size), '\0'));
  return Status::ok;
}

// Puts the strings of `table` in place of %1 to %9.
Status put_message(Kernel& kernel, std::string_view message, const Bytes& table, uint16_t count,
                   const Bytes& out, uint16_t room, const abi::FarPtr<uint16_t>& used) {
  constexpr uint16_t most_insertions = 9;
  if (count > most_insertions) return Status::too_many_insertions;
  std::string text;
  for (size_t i = 0; i < message.size() && text.size() <= room; ++i) {
    const int index = message[i] == '%' && i + 1 < message.size() ? message[i + 1] - '1' : -1;
    if (index < 0 || index >= count) {
      text += message[i];
      continue;
    }
    text += kernel.at((table + static_cast<uint32_t>(index) * sizeof(abi::Far)).load<abi::Far>())
                .text();
    ++i;
  }
  return put_table(text, out, room, used, Status::message_too_long);
}

#pragma pack(push, 1)
struct MessageFile {
  std::array<char, 8> signature;
  std::array<char, 3> component;
  uint16_t count, first;
  uint8_t has_short_offsets;
  uint16_t version;
  uint16_t index;  // 0 in the first version, whose index follows the header.
  std::array<uint8_t, 11> reserved;
};
static_assert(sizeof(MessageFile) == 31);
#pragma pack(pop)

platform::Result<std::string, Status> message_in(std::string_view file, uint16_t number) {
  MessageFile header{};
  file.copy(reinterpret_cast<char*>(&header), sizeof(header));
  if (!file.starts_with("\xFFMKMSGF") || file.size() < sizeof(header))
    return Status::bad_message_file;
  if (number < header.first || number - header.first >= header.count)
    return Status::message_not_found;
  const size_t width = header.has_short_offsets != 0 ? 2 : 4;
  const auto start_of = [&](size_t entry) -> size_t {
    if (entry == header.count) return file.size();
    uint32_t offset = 0;
    const size_t at = (header.index != 0 ? header.index : sizeof(header)) + entry * width;
    file.copy(reinterpret_cast<char*>(&offset), width, std::min(at, file.size()));
    return offset;
  };
  const size_t start = start_of(number - header.first);
  const size_t end = start_of(number - header.first + 1U);
  if (start >= end || end > file.size()) return Status::bad_message_file;
  // Errors and warnings begin with their number.
  const bool is_numbered = file[start] == 'E' || file[start] == 'W';
  const std::string label = fmt::format(
      "{}{:04}: ", std::string_view(header.component.data(), header.component.size()), number);
  return (is_numbered ? label : "") + std::string(file.substr(start + 1, end - start - 1));
}

Status get_message(Kernel& kernel, Bytes table, uint16_t count, Bytes out, uint16_t room,
                   uint16_t number, abi::Text name, abi::FarPtr<uint16_t> used,
                   abi::Far /*bound_messages*/) {
  constexpr uint32_t largest_file = 1U << 20;
  used.set(0);
  const auto found = kernel.search.find(name.text(), kernel.tasks.current().module->path);
  if (!found) return Status::file_not_found;
  const auto file = kernel.dos.read_file(found->dos_path, largest_file);
  if (!file) return status_of(file);
  const auto message = message_in(*file, number);
  return message ? put_message(kernel, *message, table, count, out, room, used) : message.error();
}

}  // namespace

Exports country_exports() {
  return {
      far_pascal(1, "DosCaseMap", case_map),
      far_pascal(2, "DosGetCollate", get_collation),
      far_pascal(3, "DosGetCtryInfo", get_country),
      far_pascal(4, "DosGetDBCSEv", get_lead_bytes),
  };
}

Exports message_exports() {
  return {
      far_pascal(1, "DosPutMessage",
                 [](Kernel& k, uint16_t handle, uint16_t size, Bytes text) {
                   return status_of(k.dos.write(handle, text.read(size)));
                 }),
      far_pascal(2, "DosTrueGetMessage", get_message),
      far_pascal(3, "DosInsMessage",
                 [](Kernel& k, Bytes table, uint16_t count, Bytes message, uint16_t size, Bytes out,
                    uint16_t room, abi::FarPtr<uint16_t> used) {
                   return put_message(k, message.read(size), table, count, out, room, used);
                 }),
  };
}

}  // namespace dosx::krnl16::fapi
