// The functions that take a file control block.

#include "dosx/dos/names.h"
#include "dosx/dos/services/service.h"

namespace dosx::dos::services {
namespace {

using Direction = FcbFiles::Direction;

RealPtr fcb_at(Call& call) {
  call.machine.note_work();
  return call.real_pointer(ds, dx);
}

Status report_transfer(Call& call, const Result<FcbFiles::Transferred>& done) {
  if (done) {
    call.set(al, static_cast<uint8_t>(done->status));
    return {};
  }
  if (done.error() < Error::awaiting_key)
    call.set(al, static_cast<uint8_t>(FcbFiles::Status::nothing));
  return done.error();
}

template <Direction Way>
Status sequential(System& dos, Call& call) {
  return report_transfer(call, dos.fcbs.transfer_next(fcb_at(call), dta(dos), Way));
}

template <Direction Way>
Status random_one(System& dos, Call& call) {
  return report_transfer(call, dos.fcbs.transfer_random(fcb_at(call), dta(dos), Way, std::nullopt));
}

template <Direction Way>
Status random_block(System& dos, Call& call) {
  const auto done = dos.fcbs.transfer_random(fcb_at(call), dta(dos), Way, call.get(cx));
  if (done || done.error() < Error::awaiting_key) call.set(cx, done ? done->records : 0);
  return report_transfer(call, done);
}

void parse_name(System& dos, Call& call) {
  const memory::Ref<FcbHead> target(dos.memory, call.real_pointer(es, di));
  FcbHead fcb = target.load();
  const size_t used =
      parse_fcb_name(call.real_string(ds, si, longest_path, '\r'), call.get(al), fcb);
  target.store(fcb);
  call.set(si, static_cast<uint16_t>(call.get(si) + used));
  const bool is_wild = has_wildcards({fcb.name.data(), fcb.name.size()});
  call.set(al, !dos.drives.numbered(fcb.drive) ? 0xFF : is_wild ? 1 : 0);
}

constexpr auto fcb_table = std::to_array<Function>({
    {0x0F, "FCB open", Report::in_al,
     [](System& dos, Call& call) { return dos.fcbs.open(fcb_at(call), false); }},
    {0x10, "FCB close", Report::in_al,
     [](System& dos, Call& call) { return dos.fcbs.close(fcb_at(call)); }},
    {0x11, "FCB find first", Report::in_al,
     [](System& dos, Call& call) { return dos.fcbs.find(fcb_at(call), dta(dos), true); }},
    {0x12, "FCB find next", Report::in_al,
     [](System& dos, Call& call) { return dos.fcbs.find(fcb_at(call), dta(dos), false); }},
    {0x13, "FCB delete", Report::in_al,
     [](System& dos, Call& call) { return dos.fcbs.remove(fcb_at(call)); }},
    {0x14, "FCB read", Report::silent, sequential<Direction::read>},
    {0x15, "FCB write", Report::silent, sequential<Direction::write>},
    {0x16, "FCB create", Report::in_al,
     [](System& dos, Call& call) { return dos.fcbs.open(fcb_at(call), true); }},
    {0x17, "FCB rename", Report::in_al,
     [](System& dos, Call& call) { return dos.fcbs.rename(fcb_at(call)); }},
    {0x21, "FCB random read", Report::silent, random_one<Direction::read>},
    {0x22, "FCB random write", Report::silent, random_one<Direction::write>},
    {0x23, "FCB file size", Report::in_al,
     [](System& dos, Call& call) { return dos.fcbs.measure(fcb_at(call)); }},
    {0x24, "FCB mark record",
     [](System& dos, Call& call) { dos.fcbs.mark_random_record(fcb_at(call)); }},
    {0x27, "FCB block read", Report::silent, random_block<Direction::read>},
    {0x28, "FCB block write", Report::silent, random_block<Direction::write>},
    {0x29, "parse name", parse_name},
});

}  // namespace

std::span<const Function> fcb_functions() { return fcb_table; }

}  // namespace dosx::dos::services
