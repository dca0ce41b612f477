#include "dosx/formats/metafile.h"

#include "dosx/formats/reader.h"

namespace dosx::formats {

bool is_metafile(std::string_view bytes) {
  const auto header = abi::from_bytes<MetafileHeader>(bytes);
  return bytes.size() >= sizeof(header) &&
         header.header_words == sizeof(header) / sizeof(uint16_t) &&
         (header.kind == 1 || header.kind == 2);
}

std::vector<std::string_view> records_of(std::string_view metafile) {
  std::vector<std::string_view> records;
  Reader reader(metafile);
  for (reader.take<MetafileHeader>();;) {
    const auto head = abi::from_bytes<RecordHead>(reader.rest());
    const uint64_t size = uint64_t{head.words} * sizeof(uint16_t);
    if (head.function == 0 || size < sizeof(head) || size > reader.rest().size()) return records;
    records.push_back(reader.take_bytes(size));
  }
}

}  // namespace dosx::formats
