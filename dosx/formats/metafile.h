#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace dosx::formats {

#pragma pack(push, 1)

struct MetafileHeader {
  uint16_t kind, header_words, version;
  uint32_t words;
  uint16_t objects;
  uint32_t longest_record;
  uint16_t unused;
};
static_assert(sizeof(MetafileHeader) == 18);

struct RecordHead {
  uint32_t words;
  uint16_t function;
};
static_assert(sizeof(RecordHead) == 6);

#pragma pack(pop)

bool is_metafile(std::string_view bytes);
// Whole records, up to the last one or to the first that is damaged.
std::vector<std::string_view> records_of(std::string_view metafile);

}  // namespace dosx::formats
