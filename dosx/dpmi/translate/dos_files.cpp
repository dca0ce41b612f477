#include "dosx/dpmi/translate/dos_rules.h"

namespace dosx::dpmi::translate {
namespace {

using namespace cpu::names;

constexpr uint32_t fcb_size = 0x25;
constexpr uint32_t fcb_record_size_offset = 0x0E;
constexpr uint32_t directory_entry_size = 0x21;  // With the drive before it.

// A read or write of any length, in as many calls as the transfer segment makes necessary.
struct Transfer {
  bool reads;
  Linear buffer;
  uint32_t size;
  uint32_t done = 0;
};

void transfer_next(Translation& t, Transfer transfer) {
  const uint32_t count = std::min(transfer.size - transfer.done, std::max(t.room(), 1U));
  const RealPtr part =
      transfer.reads ? t.lend(count) : t.copy_in(transfer.buffer + transfer.done, count);
  t.real.registers.set(dx, part.offset);
  t.real.registers.set(cx, low_word(count));
  t.send([&host = t.host, &client = t.client, transfer, part, count](const Context& returned) {
    const bool failed = returned.registers.test(cpu::flag::carry);
    const uint32_t moved = failed ? 0 : std::min<uint32_t>(returned.registers.get(ax), count);
    if (transfer.reads)
      host.machine.memory.copy(transfer.buffer + transfer.done, part.linear(), moved);
    Transfer rest = transfer;
    rest.done += moved;
    Translation next(host, client, 0x21);
    if (!failed && moved == count && rest.done < rest.size) return transfer_next(next, rest);
    const bool reports_error = failed && rest.done == 0;
    next.set_offset(ax, reports_error ? returned.registers.get(ax) : rest.done);
    next.set_carry(reports_error);
  });
}

void start_transfer(Translation& t, bool reads) {
  const uint32_t size = t.offset(cx);
  // Writing nothing sets a file's length, and then the pointer may be anything.
  transfer_next(t, {reads, size == 0 ? Linear{} : t.address(ds, dx), size});
}

// Of the part before the FCB proper, which only an extended one has.
uint32_t fcb_prefix_size(Translation& t) {
  return t.machine.memory.read<uint8_t>(t.address(ds, dx)) == 0xFF ? 7 : 0;
}

}  // namespace

void read_file(Translation& t) { start_transfer(t, true); }
void write_file(Translation& t) { start_transfer(t, false); }

void set_dta(Translation& t) {
  t.client.dta = t.far_address(ds, dx);
  t.done();
  if (!t.host.descriptors.is_present(t.client.dta.selector)) return;
  // Calls made through function 0300h can use it too, if real mode can reach it.
  if (const Linear dta = t.address(t.client.dta); dta < memory::layout::video_memory) {
    t.host.dos.sda().set(&dos::Sda::dta, RealPtr::at(low_word(dta.value >> 4), dta.value & 0xF));
  }
}

void use_dta(Translation& t, uint32_t size) {
  const memory::Ref<RealPtr> dta = t.host.dos.sda().field(&dos::Sda::dta);
  const RealPtr copy = t.copy_in_and_out(t.address(t.client.dta), size);
  t.then([dta, before = dta.load()](Call&, const Context&) { dta.store(before); });
  dta.store(copy);
}

void pass_fcb(Translation& t) { t.in_and_out(ds, dx, fcb_prefix_size(t) + fcb_size); }

void search_by_fcb(Translation& t) {
  pass_fcb(t);
  use_dta(t, fcb_prefix_size(t) + directory_entry_size);
}

void transfer_by_fcb(Translation& t) {
  const Linear fcb = t.address(ds, dx) + fcb_prefix_size(t);
  const uint32_t record_size = t.machine.memory.read<uint16_t>(fcb + fcb_record_size_offset);
  const bool is_block = t.get(ah) >= 0x27;
  pass_fcb(t);
  use_dta(t, (record_size == 0 ? 0x80 : record_size) * (is_block ? t.get(cx) : 1));
}

void generic_ioctl(Translation& t) {
  const auto size = [&]() -> uint32_t {
    if (t.get(al) == 0x0C) return 0x12;
    switch (t.get(cl) & 0x1F) {
      case 0x00: return 0x26;  // Device parameters.
      case 0x01: return 0x0D;  // A track, of which a mapped folder has none.
      case 0x02: return 0x07;
      case 0x06: return 0x19;  // The serial number.
      default: return 2;
    }
  };
  t.in_and_out(ds, dx, size());
}

}  // namespace dosx::dpmi::translate
