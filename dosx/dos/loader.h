#pragma once

#include "dosx/dos/open_file.h"
#include "dosx/memory/address_space.h"

namespace dosx::dos {

#pragma pack(push, 1)
struct MzHeader {
  static constexpr uint32_t page_size = 512;

  std::array<char, 2> signature;
  uint16_t last_page_bytes;
  uint16_t pages;
  uint16_t relocation_count;
  uint16_t header_paragraphs;
  uint16_t min_extra;
  uint16_t max_extra;
  uint16_t stack_segment;
  uint16_t stack_pointer;
  uint16_t checksum;
  RealPtr entry;
  uint16_t relocation_table;

  bool is_present() const {
    const std::string_view text(signature.data(), signature.size());
    return text == "MZ" || text == "ZM";
  }
  // Early linkers always wrote 4 there.
  bool counts_last_page() const { return last_page_bytes > 4 && last_page_bytes < page_size; }
};
static_assert(sizeof(MzHeader) == 0x1A);
#pragma pack(pop)

// How the code of DJGPP's loader begins.
inline constexpr std::string_view go32_signature = "go32stub";

// The part of a COM or MZ file that DOS loads.
struct Image {
  std::optional<MzHeader> header;
  std::vector<uint8_t> bytes;
  uint32_t paragraphs = 0;  // For an MZ file DOS counts whole pages, so this may be a little more.
  std::vector<RealPtr> relocations;

  static Result<Image> read(OpenFile& file);
  void place(memory::AddressSpace& memory, uint16_t segment, uint16_t relocation) const;
  bool contains(std::string_view text) const;
  // DJGPP's loader, whose programs have conventions of their own.
  bool is_go32_stub() const;
};

}  // namespace dosx::dos
