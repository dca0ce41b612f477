#include "dosx/dos/truncation.h"

#include <fmt/core.h>

#include "dosx/dos/loader.h"

namespace dosx::dos {
namespace {

// What follows DJGPP's stub.
struct CoffHeader {
  static constexpr uint16_t for_386 = 0x014C;

  uint16_t machine;
  uint16_t section_count;
  std::array<uint32_t, 3> unused;
  uint16_t optional_header_size;
  uint16_t flags;
};
static_assert(sizeof(CoffHeader) == 20);

struct CoffSection {
  std::array<char, 8> name;
  std::array<uint32_t, 2> addresses;
  uint32_t size;
  uint32_t start;  // 0 if the file does not hold it.
  std::array<uint32_t, 4> unused;
};
static_assert(sizeof(CoffSection) == 40);

// What lies beyond the file's end reads as zeros.
template <typename T>
T read_padded(OpenFile& file, uint32_t position) {
  T value{};
  static_cast<void>(file.read({position}, {reinterpret_cast<uint8_t*>(&value), sizeof(T)}));
  return value;
}

uint64_t end_of_coff(OpenFile& file, uint32_t start) {
  constexpr uint16_t most_sections = 64;
  const auto header = read_padded<CoffHeader>(file, start);
  if (header.machine != CoffHeader::for_386 || header.section_count > most_sections) return start;
  uint32_t next = start + uint32_t{sizeof(header)} + header.optional_header_size;
  uint64_t end = next + header.section_count * sizeof(CoffSection);
  for (uint16_t i = 0; i < header.section_count; ++i, next += sizeof(CoffSection)) {
    const auto section = read_padded<CoffSection>(file, next);
    // The stub loads only these, so a packer may have dropped the rest.
    const std::string_view name(section.name.data(), section.name.size());
    if (section.start != 0 && (name.starts_with(".text") || name.starts_with(".data"))) {
      end = std::max(end, uint64_t{start} + section.start + section.size);
    }
  }
  return end;
}

uint64_t promised_size(OpenFile& file) {
  const auto header = read_padded<MzHeader>(file, 0);
  if (!header.is_present()) return 0;
  const uint32_t whole_pages = header.pages * MzHeader::page_size;
  uint64_t size = whole_pages - std::min(whole_pages, MzHeader::page_size);
  if (header.counts_last_page()) size += header.last_page_bytes;
  const uint32_t code = header.header_paragraphs * paragraph_size;
  const auto first_bytes = read_padded<std::array<char, go32_signature.size()>>(file, code);
  if (std::ranges::equal(first_bytes, go32_signature)) {
    size = end_of_coff(file, header.counts_last_page() ? static_cast<uint32_t>(size) : whole_pages);
  }
  const uint64_t relocations = header.relocation_count * sizeof(RealPtr);
  return std::max({size, uint64_t{sizeof(header)}, uint64_t{code} + 1,
                   relocations == 0 ? 0 : header.relocation_table + relocations});
}

}  // namespace

std::optional<std::string> describe_truncation(OpenFile& file) {
  const auto info = file.info();
  if (!info) return std::nullopt;
  if (info->size == 0) return "the file is empty";
  const uint64_t promised = promised_size(file);
  if (info->size >= promised) return std::nullopt;
  return fmt::format("the file is cut short: it has {} bytes, and its header calls for at least {}",
                     info->size, promised);
}

}  // namespace dosx::dos
