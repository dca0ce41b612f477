#include "tests/fuzz/samples.h"

#include "dosx/abi/plain_bytes.h"
#include "dosx/formats/dib.h"

namespace dosx::fuzz {
namespace {

using namespace std::string_literals;
using Compression = formats::DibHeader::Compression;

std::string words(std::initializer_list<uint16_t> values) {
  std::string bytes;
  for (const uint16_t value : values) bytes += abi::bytes_of(value);
  return bytes;
}

std::string sample_dialog(uint16_t style, const std::string& names) {
  std::string bytes = words({style, 0x90C8}) + '\7' + words({0, 0, 100, 60}) + names;
  for (uint16_t id = 0; id < 6; ++id) {
    bytes += words({4, 4, 80, 12, id, 1, 0x5081}) + static_cast<char>(0x80 + id) + "&Word\0\0"s;
  }
  return bytes + words({4, 4, 8, 8, 9, 3, 0x5000}) + "static\0\xFF\1\0\1x"s;
}

std::string sample_bitmap(uint16_t depth, Compression compression = Compression::none) {
  const std::string runs = "\3\1\0\3\1\2\3\0\0\2\1\1\0\0\2\1\0\1"s;
  const bool is_packed = compression == Compression::rle4 || compression == Compression::rle8;
  const formats::DibHeader header{
      sizeof(header), 4, 4, 1, depth, compression, static_cast<uint32_t>(runs.size()), 0, 0, 3};
  return abi::bytes_of(header) + words({0xF800, 0, 0x07E0, 0, 0x001F, 0}) +
         (is_packed ? runs : std::string(64, '\x21'));
}

std::string sample_metafile() {
  const auto record = [](uint16_t function, const std::string& parameters) {
    return words({static_cast<uint16_t>(3 + parameters.size() / 2), 0, function}) + parameters;
  };
  const std::string points = words({1, 1, 9, 1, 5, 9});
  const std::string copy = words({0x20, 0xCC});
  return words({1, 9, 0x300, 0, 0, 8, 0, 0, 0}) + record(0x02FA, words({0, 1, 1, 0xFF, 0})) +
         record(0x02FC, words({2, 0xFF, 0, 1})) +
         record(0x02FB, words({9, 0, 0, 0, 400, 0, 0, 0, 0}) + "Helv\0\0"s) +
         record(0x00F7, words({0x300, 1, 0xFF, 0})) +
         record(0x06FF, words({0, 6, 0, 0, 0, 1, 2, 0, 0, 9, 9, 2, 0, 9, 0, 9, 2})) +
         record(0x0142, words({5, 0}) + sample_bitmap(1)) + record(0x012D, words({0})) +
         record(0x012D, words({5})) + record(0x0234, words({3})) + record(0x012C, words({4})) +
         record(0x0429, words({4, 1, 1, 1})) + record(0x041B, words({9, 9, 1, 1})) +
         record(0x0324, words({3}) + points) + record(0x0538, words({1, 3}) + points) +
         record(0x0521, words({2}) + "ab" + words({1, 1})) +
         record(0x0A32, words({1, 1, 2, 2, 0, 0, 9, 9}) + "ab" + words({4, 4})) +
         record(0x0940, copy + words({0, 0, 4, 4, 0, 0}) + sample_bitmap(4)) +
         record(0x0F43,
                copy + words({0, 4, 4, 0, 0, 8, 8, 0, 0}) + sample_bitmap(8, Compression::rle8)) +
         record(0x0D33, words({0, 4, 0, 0, 0, 4, 4, 0, 0}) + sample_bitmap(24)) +
         record(0x01F0, words({1})) + record(0, "");
}

}  // namespace

std::vector<std::string> samples_of(Format format) {
  switch (format) {
    case Format::dialog:
      return {sample_dialog(0x80, "\0\0Ask\0"s),
              sample_dialog(0xC0, "\xFF\1\0\0Ask\0\x08\0Helv\0"s)};
    case Format::menu:
      return {words({0, 0, 0x10}) + "&File\0"s + words({0, 1}) + "&New\0"s + words({0, 0}) + '\0' +
              words({0x90}) + "More\0"s + words({0x88, 2}) + "Last\0"s + words({0x80, 3}) +
              "\bHelp\0"s};
    case Format::accelerators: return {"\x09N\0\1\0\x80x\0\2\0"s};
    case Format::icon_group:
      return {words({0, 1, 2, 0x1010, 2, 1, 1, 0xB0, 0, 1, 0x2020, 16, 1, 4, 0x2E8, 0, 2})};
    case Format::icon: return {sample_bitmap(1), sample_bitmap(4)};
    case Format::cursor: return {words({1, 1}) + sample_bitmap(1)};
    case Format::bitmap:
      return {sample_bitmap(1),
              sample_bitmap(4, Compression::rle4),
              sample_bitmap(8),
              sample_bitmap(8, Compression::rle8),
              sample_bitmap(16, Compression::bit_fields),
              sample_bitmap(24),
              words({12, 0, 4, 4, 1, 1}) + std::string(22, '\x55')};
    default: return {sample_metafile()};
  }
}

}  // namespace dosx::fuzz
