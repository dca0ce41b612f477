#include "dosx/dos/fcb_files.h"

#include "dosx/dos/names.h"

namespace dosx::dos {
namespace {

constexpr uint16_t usual_record_size = 128;
constexpr uint32_t records_per_block = 128;

#pragma pack(push, 1)
// What a search leaves in the DTA: a drive, and the entry of a FAT directory.
struct FcbMatch {
  uint8_t drive;
  FcbName name;
  uint8_t attributes;
  std::array<uint8_t, 10> unused;
  Stamp stamp;
  uint16_t cluster;
  uint32_t size;
};
static_assert(sizeof(FcbMatch) == 0x21);

struct SearchingFcb {
  uint8_t drive;
  FcbName pattern;
  uint8_t unused;
  uint32_t next;
  uint32_t folder;
};

struct RenamingFcb {
  FcbHead source;
  FcbHead target;
};
#pragma pack(pop)

uint16_t record_size(const memory::Ref<Fcb>& fcb) {
  if (fcb.get(&Fcb::record_size) == 0) fcb.set(&Fcb::record_size, usual_record_size);
  return fcb.get(&Fcb::record_size);
}

bool has_small_records(const memory::Ref<Fcb>& fcb) { return record_size(fcb) < 64; }

uint32_t next_record(const memory::Ref<Fcb>& fcb) {
  return fcb.get(&Fcb::block) * records_per_block + fcb.get(&Fcb::record);
}

void set_next_record(const memory::Ref<Fcb>& fcb, uint32_t record) {
  fcb.set(&Fcb::block, low_word(record / records_per_block));
  fcb.set(&Fcb::record, record % records_per_block);
}

uint32_t random_record(const memory::Ref<Fcb>& fcb) {
  const uint8_t high = has_small_records(fcb) ? fcb.get(&Fcb::random_high) : 0;
  return make_dword(make_word(high, fcb.get(&Fcb::random_middle)), fcb.get(&Fcb::random_low));
}

void set_random_record(const memory::Ref<Fcb>& fcb, uint32_t record) {
  fcb.set(&Fcb::random_low, low_word(record));
  fcb.set(&Fcb::random_middle, low_byte(high_word(record)));
  if (has_small_records(fcb)) fcb.set(&Fcb::random_high, high_byte(high_word(record)));
}

}  // namespace

FcbFiles::Located FcbFiles::locate(RealPtr address) const {
  const auto prefix = memory_.read<FcbPrefix>(address.linear());
  if (prefix.flag != FcbPrefix::mark) return {{memory_, address}};
  return {{memory_, address + sizeof(prefix)}, prefix.attributes};
}

std::string FcbFiles::path_of(const Located& located, const FcbName& name) const {
  const auto drive = drives_.numbered(located.fcb.get(&Fcb::drive));
  const std::string text = from_fcb_name(name);
  if (!drive || text.empty() || file_name(text) != text) return "";
  return std::string{drive_letter(*drive), ':'} + text;
}

Result<FcbFiles::Cached> FcbFiles::attach(const Located& located, OpenRequest request) {
  constexpr size_t most_cached = 32;
  request.mode = open_mode::read_write;
  auto opened = open_path(drives_, path_of(located), Spelling::short_names, request);
  if (!opened && !request.create) {
    request.mode = open_mode::read;
    opened = open_path(drives_, path_of(located), Spelling::short_names, request);
  }
  if (!opened) return opened.error();
  const Cached cached{opened->file ? opened->file : devices_.open(opened->node.device),
                      request.mode == open_mode::read_write};
  if (!cached.file) return Error::access_denied;
  if (cache_.size() == most_cached) cache_.erase(cache_.begin());
  located.fcb.set(&Fcb::drive, opened->node.drive + 1);
  located.fcb.set(&Fcb::serial, ++last_serial_);
  return cache_[last_serial_] = cached;
}

Result<void> FcbFiles::open(RealPtr address, bool create) {
  const Located located = locate(address);
  const auto cached = attach(
      located, create ? OpenRequest::replace(located.attributes.value_or(0)) : OpenRequest{});
  if (!cached) return cached.error();
  const auto info = cached->file->info();
  if (!info) return info.error();
  located.fcb.set(&Fcb::block, 0);
  located.fcb.set(&Fcb::record_size, usual_record_size);
  located.fcb.set(&Fcb::size, size_in_dos(*info));
  located.fcb.set(&Fcb::date, to_stamp(info->modified).date);
  located.fcb.set(&Fcb::time, to_stamp(info->modified).time);
  return {};
}

Result<void> FcbFiles::close(RealPtr address) {
  const Located located = locate(address);
  if (cache_.erase(located.fcb.get(&Fcb::serial)) != 0) return {};
  const auto node = drives_.existing(path_of(located), Spelling::short_names);
  if (!node) return node.error();
  return {};
}

Result<void> FcbFiles::find(RealPtr address, RealPtr dta, bool first) {
  const Located located = locate(address);
  const memory::Ref<SearchingFcb> fcb(memory_, located.fcb.address());
  const auto drive = drives_.numbered(fcb.get(&SearchingFcb::drive));
  if (!drive) return drive.error();
  Search search{.allowed = located.attributes.value_or(0),
                .pattern = from_fcb_name(fcb.get(&SearchingFcb::pattern)),
                .drive = *drive,
                .folder = fcb.get(&SearchingFcb::folder),
                .next = fcb.get(&SearchingFcb::next)};
  const auto found =
      first ? find_first(drives_, search, path_of(located)) : find_next(drives_, search);
  fcb.set(&SearchingFcb::folder, search.folder);
  fcb.set(&SearchingFcb::next, search.next);
  if (!found) return found.error();
  if (located.attributes) {
    memory_.write(dta.linear(),
                  FcbPrefix{.flag = FcbPrefix::mark, .attributes = *located.attributes});
    dta = dta + sizeof(FcbPrefix);
  }
  memory_.write(dta.linear(), FcbMatch{.drive = low_byte(*drive + 1),
                                       .name = to_fcb_name(found->short_name),
                                       .attributes = found->attributes,
                                       .stamp = to_stamp(found->info.modified),
                                       .size = size_in_dos(found->info)});
  return {};
}

Result<void> FcbFiles::remove(RealPtr address) {
  const Located located = locate(address);
  const auto all = find_all(drives_, {.allowed = located.attributes.value_or(0)}, path_of(located));
  if (!all) return all.error();
  forget();
  Result<void> outcome = Error::access_denied;
  for (const Found& found : *all) {
    const std::string path = path_of(located, to_fcb_name(found.short_name));
    if (delete_file(drives_, path, Spelling::short_names)) outcome = {};
  }
  return outcome;
}

Result<void> FcbFiles::rename(RealPtr address) {
  const Located located = locate(address);
  const auto all = find_all(drives_, {.allowed = located.attributes.value_or(0)}, path_of(located));
  if (!all) return all.error();
  const FcbName pattern = memory_.read<RenamingFcb>(located.fcb.address()).target.name;
  for (const Found& found : *all) {
    const FcbName name = to_fcb_name(found.short_name);
    const auto done =
        dos::rename(drives_, path_of(located, name), path_of(located, substitute(pattern, name)),
                    Spelling::short_names);
    if (!done) return done;
  }
  return {};
}

Result<void> FcbFiles::measure(RealPtr address) {
  const Located located = locate(address);
  const auto node = drives_.resolve(path_of(located), Spelling::short_names);
  if (!node || !node->info || node->is_folder()) return Error::file_not_found;
  const uint64_t size = record_size(located.fcb);
  set_random_record(located.fcb,
                    static_cast<uint32_t>((size_in_dos(*node->info) + size - 1) / size));
  return {};
}

void FcbFiles::mark_random_record(RealPtr address) {
  const memory::Ref<Fcb> fcb = locate(address).fcb;
  set_random_record(fcb, next_record(fcb));
}

Result<FcbFiles::Transferred> FcbFiles::transfer(const Located& located, RealPtr dta,
                                                 Direction direction, uint32_t first,
                                                 uint16_t count) {
  const memory::Ref<Fcb>& fcb = located.fcb;
  const auto held = cache_.find(fcb.get(&Fcb::serial));
  const auto cached = held != cache_.end() ? Result<Cached>(held->second) : attach(located, {});
  if (!cached) return cached.error();
  const uint32_t size = record_size(fcb);
  if (dta.offset + count * size > 0x10000) return Transferred{Status::beyond_segment, 0};
  if (uint64_t{first} * size > UINT32_MAX) return Error::file_too_large;
  const Cursor cursor{first * size};
  std::vector<uint8_t> bytes(count * size);

  if (direction == Direction::read) {
    const auto got = cached->file->read(cursor, bytes);
    if (!got) return got.error();
    const auto records = static_cast<uint16_t>((*got + size - 1) / size);
    memory_.write_bytes(dta.linear(), std::span(bytes).first(records * size));
    if (*got % size != 0) return Transferred{Status::partial, records};
    return Transferred{records == count ? Status::done : Status::nothing, records};
  }

  if (!cached->writable) return Error::access_denied;
  if (count == 0) {
    if (const auto cut = cached->file->truncate(cursor.position); !cut) return cut.error();
    fcb.set(&Fcb::size, cursor.position);
    return Transferred{Status::done, 0};
  }
  memory_.read_bytes(dta.linear(), bytes);
  const auto put = cached->file->write(cursor, bytes);
  if (!put) return put.error();
  fcb.set(&Fcb::size, std::max(fcb.get(&Fcb::size), cursor.position + static_cast<uint32_t>(*put)));
  return Transferred{*put == bytes.size() ? Status::done : Status::nothing,
                     static_cast<uint16_t>(*put / size)};
}

Result<FcbFiles::Transferred> FcbFiles::transfer_next(RealPtr address, RealPtr dta,
                                                      Direction direction) {
  const Located located = locate(address);
  const uint32_t record = next_record(located.fcb);
  auto done = transfer(located, dta, direction, record, 1);
  if (done) set_next_record(located.fcb, record + done->records);
  return done;
}

Result<FcbFiles::Transferred> FcbFiles::transfer_random(RealPtr address, RealPtr dta,
                                                        Direction direction,
                                                        std::optional<uint16_t> count) {
  const Located located = locate(address);
  uint32_t record = random_record(located.fcb);
  auto done = transfer(located, dta, direction, record, count.value_or(1));
  if (!done) return done;
  if (count) set_random_record(located.fcb, record += done->records);
  set_next_record(located.fcb, record);
  return done;
}

}  // namespace dosx::dos
