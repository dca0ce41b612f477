#include "dosx/dpmi/translate/dos_rules.h"

namespace dosx::dpmi::translate {
namespace {

using namespace cpu::names;

constexpr uint32_t long_path_size = 261;
constexpr uint32_t long_find_size = 0x13E;

bool succeeded(const Context& returned) { return !returned.registers.test(cpu::flag::carry); }
bool drive_exists(const Context& returned) { return returned.registers.get(al) != 0xFF; }

void path_in_dx(Translation& t) { t.text_in(ds, dx); }
void path_in_si(Translation& t) { t.text_in(ds, si); }
void drive_table(Translation& t) { t.returns_pointer(ds, bx, drive_exists); }
void dos_table(Translation& t) { t.returns_pointer(es, bx); }
void control_string(Translation& t) { t.in_and_out(ds, dx, t.get(cx)); }
void country_table(Translation& t) { t.in_and_out(es, di, t.get(cx)); }

void two_paths(Translation& t) {
  t.text_in(ds, dx);
  t.text_in(es, di);
}

void line_buffer(Translation& t) {
  t.in_and_out(ds, dx, t.machine.memory.read<uint8_t>(t.address(ds, dx)) + 2U);
}

// Text that DOS changes in place, or makes longer by `growth`.
void text_in_and_out(Translation& t, uint32_t growth) {
  const std::string text = t.machine.memory.read_string(t.address(ds, dx), t.room() / 2);
  t.text_out(ds, dx, static_cast<uint32_t>(text.size()) + 1 + growth);
  t.machine.memory.write_string(RealPtr::at(transfer_segment, t.real.registers.get(dx)).linear(),
                                text);
}

void parse_name(Translation& t) {
  constexpr uint32_t longest = 0x80;
  const Linear source = t.address(ds, si);
  uint32_t length = 0;
  // It need not end with a NUL, but any control character other than a tab ends the parse.
  while (length < longest) {
    const auto character = t.machine.memory.read<uint8_t>(source + length++);
    if (character < ' ' && character != '\t') break;
  }
  t.in(ds, si, length);
  t.in_and_out(es, di, sizeof(dos::FcbHead));
  t.then([start = t.real.registers.get(si)](Call& call, const Context& returned) {
    call.set_offset(si, call.offset(si) + low_word(returned.registers.get(si) - start));
  });
}

// The first that matches counts.
constexpr auto dos_bindings = std::to_array<Binding>({
    {0x3F, read_file},
    {0x40, write_file},
    {0x00, end_task},
    {0x09, [](Translation& t) { t.text_in(ds, dx, '$'); }},
    {0x0A, line_buffer},
    {0x0C0A, line_buffer},
    {0x0F, pass_fcb},
    {0x10, pass_fcb},
    {0x11, search_by_fcb},
    {0x12, search_by_fcb},
    {0x13, pass_fcb},
    {0x14, transfer_by_fcb},
    {0x15, transfer_by_fcb},
    {0x16, pass_fcb},
    {0x17, pass_fcb},
    {0x1A, set_dta},
    {0x1B, drive_table},
    {0x1C, drive_table},
    {0x1F, drive_table},
    {0x21, transfer_by_fcb},
    {0x22, transfer_by_fcb},
    {0x23, pass_fcb},
    {0x24, pass_fcb},
    {0x25, [](Translation& t) {
       t.name(0x21, 0x25, "set protected-mode vector");
       t.host.interrupts.set_handler(t.client, t.get(al), t.far_address(ds, dx));
       t.done();
     }},
    {0x26, create_psp},
    {0x27, transfer_by_fcb},
    {0x28, transfer_by_fcb},
    {0x29, parse_name},
    {0x2F, [](Translation& t) {
       // Windows may have freed the segment since.
       const bool valid = t.host.descriptors.is_present(t.client.dta.selector);
       t.set_far_address(es, bx, valid ? t.client.dta : FarAddress{});
       t.done();
     }},
    {0x32, drive_table},
    {0x34, dos_table},
    {0x35, [](Translation& t) {
       t.name(0x21, 0x35, "get protected-mode vector");
       const FarAddress handler = t.host.interrupts.handler(t.client, t.get(al));
       t.set_far_address(es, bx, t.host.descriptors.is_present(handler.selector) ? handler : FarAddress{});
       t.done();
     }},
    {0x38, [](Translation& t) {
       if (t.offset(dx) != 0xFFFF) t.in_and_out(ds, dx, 0x22);
     }},
    {0x39, path_in_dx},
    {0x3A, path_in_dx},
    {0x3B, path_in_dx},
    {0x3C, path_in_dx},
    {0x3D, path_in_dx},
    {0x41, path_in_dx},
    {0x43, path_in_dx},
    {0x4402, control_string},
    {0x4403, control_string},
    {0x4404, control_string},
    {0x4405, control_string},
    {0x440C, generic_ioctl},
    {0x440D, generic_ioctl},
    {0x47, [](Translation& t) { t.text_out(ds, si, 0x40); }},
    {0x48, allocate_segment},
    {0x49, free_segment},
    {0x4A, resize_segment},
    {0x4B, execute},
    {0x4C, [](Translation& t) {
       t.name(0x21, 0x4C, "end client");
       t.host.clients.exit(t.client, t.get(al));
       t.done();
     }},
    {0x4E, [](Translation& t) {
       t.text_in(ds, dx);
       use_dta(t, sizeof(dos::FindData));
     }},
    {0x4F, [](Translation& t) { use_dta(t, sizeof(dos::FindData)); }},
    {0x50, set_psp},
    {0x51, get_psp},
    {0x52, dos_table},
    {0x53, [](Translation& t) {
       t.in(ds, si, 0x19);
       t.in_and_out(es, bp, sizeof(dos::Dpb));
     }},
    {0x55, create_psp},
    {0x56, two_paths},
    {0x5A, [](Translation& t) { text_in_and_out(t, 13); }},
    {0x5B, path_in_dx},
    {0x5D06, [](Translation& t) { t.returns_pointer(ds, si, succeeded); }},
    {0x5D0A, [](Translation& t) { t.in(ds, dx, 0x16); }},
    {0x5E00, [](Translation& t) { t.text_out(ds, dx, 0x10); }},
    {0x5F02, [](Translation& t) {
       t.text_out(ds, si, 0x10);
       t.text_out(es, di, 0x80);
     }},
    {0x5F03, [](Translation& t) {
       t.text_in(ds, si);
       t.text_in(es, di);
     }},
    {0x5F04, path_in_si},
    {0x60, [](Translation& t) {
       t.text_in(ds, si);
       t.text_out(es, di, 0x80);
     }},
    {0x62, get_psp},
    {0x6300, [](Translation& t) { t.returns_pointer(ds, si); }},
    {0x6501, country_table},
    {0x6502, country_table},
    {0x6503, country_table},
    {0x6504, country_table},
    {0x6505, country_table},
    {0x6506, country_table},
    {0x6507, country_table},
    {0x6521, control_string},
    {0x6522, [](Translation& t) { text_in_and_out(t, 0); }},
    {0x65A1, control_string},
    {0x65A2, [](Translation& t) { text_in_and_out(t, 0); }},
    {0x69, [](Translation& t) { t.in_and_out(ds, dx, 0x19); }},
    {0x6C, path_in_si},
    {0x7139, path_in_dx},
    {0x713A, path_in_dx},
    {0x713B, path_in_dx},
    {0x7141, path_in_dx},
    {0x7143, path_in_dx},
    {0x7147, [](Translation& t) { t.text_out(ds, si, long_path_size); }},
    {0x714E, [](Translation& t) {
       t.text_in(ds, dx);
       t.in_and_out(es, di, long_find_size);
     }},
    {0x714F, [](Translation& t) { t.in_and_out(es, di, long_find_size); }},
    {0x7156, two_paths},
    {0x7160, [](Translation& t) {
       t.text_in(ds, si);
       t.text_out(es, di, long_path_size);
     }},
    {0x716C, path_in_si},
    {0x71A0, [](Translation& t) {
       t.text_in(ds, dx);
       if (t.get(cx) != 0) t.text_out(es, di, t.get(cx));
     }},
    {0x71A6, [](Translation& t) { t.in_and_out(ds, dx, 0x34); }},
    {0x71A7, [](Translation& t) { t.get(bl) == 0 ? t.in(ds, si, 8) : t.in_and_out(es, di, 8); }},
    {0x71A8, [](Translation& t) {
       t.text_in(ds, si);
       t.in_and_out(es, di, t.get(dh) == 0 ? 11 : 13);
     }},
    {0x7303, [](Translation& t) {
       t.text_in(ds, dx);
       t.in_and_out(es, di, t.get(cx));
     }},
});

}  // namespace

Rule dos_rule(const cpu::Registers& registers) {
  return find_rule(dos_bindings, registers.get(ax));
}

void answer(Translation& t, dos::Error error) {
  if (error != dos::Error::none) t.set(ax, static_cast<uint16_t>(error));
  t.set_carry(error != dos::Error::none);
  t.done();
}

}  // namespace dosx::dpmi::translate
