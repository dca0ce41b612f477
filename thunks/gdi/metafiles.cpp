// As in Windows 3.1, a metafile's handle is that of a global block with its bytes.

#include "dosx/formats/metafile.h"
#include "thunks/common/guest_files.h"
#include "thunks/gdi/exports.h"
#include "thunks/gdi/metafile_player.h"

namespace dosx::thunks::gdi {
namespace {

using formats::is_metafile;
using formats::MetafileHeader;
using formats::RecordHead;
using formats::records_of;
using krnl16::Handle;

// The files that metafiles in the making are meant for.
struct Recordings {
  explicit Recordings(Kernel& /*kernel*/) {}

  std::map<HDC, std::string> files;
};

// Without what its block has after it. Empty if it is no metafile.
std::string read_metafile(Kernel& kernel, Handle metafile) {
  const std::string bytes = read_block(kernel, metafile);
  if (!is_metafile(bytes)) return {};
  const std::vector<std::string_view> records = records_of(bytes);
  size_t size = sizeof(MetafileHeader);
  for (const std::string_view record : records) size += record.size();
  return bytes.substr(0, size) + bytes_of(RecordHead{sizeof(RecordHead) / sizeof(WORD), 0});
}

Handle keep_metafile(Kernel& kernel, std::string_view bytes, const std::string& file) {
  if (!is_metafile(bytes) || (!file.empty() && !write_guest_file(kernel, file, bytes))) {
    return Handle::none;
  }
  return make_block(kernel, bytes);
}

HDC begin_recording(Kernel& kernel, Recordings& recordings, Text file) {
  const std::string name = file.or_empty();
  if (!name.empty() && !write_guest_file(kernel, name, "")) return nullptr;
  const HDC dc = CreateMetaFileA(nullptr);
  if (!name.empty()) recordings.files[dc] = name;
  return dc;
}

Handle end_recording(Kernel& kernel, Handles& handles, Recordings& recordings, HDC dc) {
  const HMETAFILE native = CloseMetaFile(dc);
  if (native == nullptr) return Handle::none;
  handles.forget(dc);
  std::string bytes(GetMetaFileBitsEx(native, 0, nullptr), '\0');
  GetMetaFileBitsEx(native, static_cast<UINT>(bytes.size()), bytes.data());
  DeleteMetaFile(native);
  const auto file = recordings.files.extract(dc);
  return keep_metafile(kernel, bytes, file ? file.mapped() : "");
}

// Puts a context's own objects back when a metafile is over, so that the metafile's can be deleted.
class Selection {
 public:
  explicit Selection(HDC dc)
      : dc_(dc),
        objects_{GetCurrentObject(dc, OBJ_PEN), GetCurrentObject(dc, OBJ_BRUSH),
                 GetCurrentObject(dc, OBJ_FONT)} {}

  void restore_and_delete(const std::vector<HGDIOBJ>& table) const {
    for (const HGDIOBJ object : objects_) SelectObject(dc_, object);
    for (const HGDIOBJ object : table) DeleteObject(object);
  }

 private:
  HDC dc_;
  std::array<HGDIOBJ, 3> objects_;
};

bool play_metafile(Kernel& kernel, HDC dc, Handle metafile) {
  const std::string bytes = read_metafile(kernel, metafile);
  if (bytes.empty()) return false;
  const Selection selection(dc);
  std::vector<HGDIOBJ> objects(from_bytes<MetafileHeader>(bytes).objects);
  for (const std::string_view record : records_of(bytes)) {
    play_record(kernel.machine.log, dc, objects, record);
  }
  selection.restore_and_delete(objects);
  return true;
}

std::vector<HGDIOBJ> read_table(Handles& handles, const Bytes& table, uint16_t count) {
  std::vector<HGDIOBJ> objects;
  for (const uint16_t word : read_array<uint16_t>(table, count)) {
    objects.push_back(handles.widen<HGDIOBJ>(word));
  }
  return objects;
}

void play_guest_record(Kernel& kernel, Handles& handles, HDC dc, Bytes table, Bytes record,
                       uint16_t count) {
  std::vector<HGDIOBJ> objects = read_table(handles, table, table.is_null() ? 0 : count);
  const uint64_t size = uint64_t{record.load<RecordHead>().words} * sizeof(WORD);
  play_record(kernel.machine.log, dc, objects, read_huge(record, size));
  std::vector<uint16_t> words;
  words.reserve(objects.size());
  for (const HGDIOBJ object : objects) words.push_back(handles.narrow(object));
  write_array(table, words);
}

bool enumerate_metafile(Kernel& kernel, Handles& handles, uint16_t dc, Handle metafile,
                        Far callback, uint32_t data) {
  const std::string bytes = read_metafile(kernel, metafile);
  if (bytes.empty()) return false;
  const uint16_t count = from_bytes<MetafileHeader>(bytes).objects;
  const Selection selection(handles.widen<HDC>(dc));
  const GuestCopy table(kernel, std::string(count * sizeof(uint16_t), '\0'));
  if (table.address().is_null()) return false;
  const bool is_complete = std::ranges::all_of(records_of(bytes), [&](std::string_view record) {
    const GuestCopy copy(kernel, record);
    return !copy.address().is_null() &&
           low_word(kernel.bridge.call_back(
               callback, {dc, table.address().selector.value, 0, copy.address().selector.value, 0,
                          count, high_word(data), low_word(data)})) != 0;
  });
  selection.restore_and_delete(read_table(handles, table.bytes(), count));
  return is_complete;
}

Handle same_if_metafile(Kernel& kernel, Handle block) {
  return is_metafile(read_block(kernel, block)) ? block : Handle::none;
}

bool delete_metafile(Kernel& kernel, Handle metafile) {
  if (same_if_metafile(kernel, metafile) == Handle::none) return false;
  free_block(kernel, metafile);
  return true;
}

}  // namespace

Exports metafile_exports() {
  return {
      far_pascal(123, "PlayMetaFile", play_metafile),
      far_pascal(124, "GetMetaFile",
                 [](Kernel& k, Text file) {
                   return keep_metafile(k, read_guest_file(k, file.text()).value_or(""), "");
                 }),
      far_pascal(125, "CreateMetaFile", begin_recording),
      far_pascal(126, "CloseMetaFile", end_recording),
      far_pascal(127, "DeleteMetaFile", delete_metafile),
      far_pascal(151, "CopyMetaFile",
                 [](Kernel& k, Handle metafile, Text file) {
                   return keep_metafile(k, read_metafile(k, metafile), file.or_empty());
                 }),
      far_pascal(159, "GetMetaFileBits", same_if_metafile),
      far_pascal(160, "SetMetaFileBits", same_if_metafile),
      far_pascal(175, "EnumMetaFile", enumerate_metafile),
      far_pascal(176, "PlayMetaFileRecord", play_guest_record),
      far_pascal(196, "SetMetaFileBitsBetter", same_if_metafile),
      far_pascal(410, "IsValidMetaFile",
                 [](Kernel& k, Handle block) { return is_metafile(read_block(k, block)); }),
  };
}

}  // namespace dosx::thunks::gdi
