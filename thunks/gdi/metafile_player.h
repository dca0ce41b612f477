#pragma once

#include <span>

#include "thunks/common/win32.h"

namespace dosx::thunks::gdi {

#pragma pack(push, 1)

struct RecordHead {
  uint32_t words;
  uint16_t function;
};
static_assert(sizeof(RecordHead) == 6);

#pragma pack(pop)

bool is_metafile(std::string_view bytes);
// Whole records, up to the last one or to the first that is damaged.
std::vector<std::string_view> records_of(std::string_view metafile);

// Win32's own player trusts the counts and indices in a record, so only the records that have none
// are left to it. `objects` is the metafile's table, with null in its free places.
void play_record(pc::Log& log, HDC dc, std::span<HGDIOBJ> objects, std::string_view record);

}  // namespace dosx::thunks::gdi
