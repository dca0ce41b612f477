#pragma once

#include <array>
#include <cstdint>

#include "dosx/memory/address.h"

// The structures of a segmented ("new") executable file.
namespace dosx::ne {

inline constexpr uint16_t dos_signature = 0x5A4D;  // "MZ"
inline constexpr uint16_t signature = 0x454E;      // "NE"

enum class System : uint8_t { unknown, os2, windows, dos4, windows386 };

#pragma pack(push, 1)

struct DosHeader {
  uint16_t signature;
  std::array<uint16_t, 3> sizes;
  uint16_t header_paragraphs;
  std::array<uint16_t, 5> memory;
  RealPtr entry;
  std::array<uint16_t, 18> unused;
  uint32_t new_header;
};
static_assert(sizeof(DosHeader) == 0x40);

// A place in a segment, whose number counts from 1.
struct Place {
  uint16_t offset;
  uint16_t segment;
};

// Tables are found from the start of the header, but for the non-resident names.
struct Header {
  static constexpr uint16_t self_loading = 0x0800;  // On OS/2 it marks a bound program.
  static constexpr uint16_t library = 0x8000;

  uint16_t signature;
  uint16_t linker_version;  // In memory, the module's usage count.
  uint16_t entry_table;
  uint16_t entry_table_size;
  uint32_t checksum;
  uint16_t flags;
  uint16_t automatic_data;
  uint16_t heap_size;
  uint16_t stack_size;
  Place entry;
  Place stack;
  uint16_t segment_count;
  uint16_t module_count;
  uint16_t nonresident_size;
  uint16_t segment_table;
  uint16_t resource_table;
  uint16_t resident_names;
  uint16_t module_table;
  uint16_t imported_names;
  uint32_t nonresident_names;
  uint16_t movable_entries;
  uint16_t sector_shift;
  uint16_t resource_segments;
  System system;
  uint8_t other_flags;
  std::array<uint16_t, 3> fast_load;
  uint16_t windows_version;
};
static_assert(sizeof(Header) == 0x40);

// A size of 0 means 64 KiB.
struct Segment {
  static constexpr uint16_t data = 0x0001;
  static constexpr uint16_t iterated = 0x0008;
  static constexpr uint16_t movable = 0x0010;
  static constexpr uint16_t preload = 0x0040;
  static constexpr uint16_t read_only = 0x0080;
  static constexpr uint16_t relocated = 0x0100;
  static constexpr uint16_t discardable = 0x1000;

  uint16_t sector;  // 0 if the file holds nothing of it.
  uint16_t file_size;
  uint16_t flags;
  uint16_t memory_size;

  bool has(uint16_t bits) const { return (flags & bits) == bits; }
};
static_assert(sizeof(Segment) == 8);

struct Iteration {
  uint16_t count;
  uint16_t size;
};

struct Relocation {
  enum class Source : uint8_t {
    low_byte = 0,
    selector = 2,
    far_pointer = 3,
    offset = 5,
    far_pointer_48 = 11,
    offset_32 = 13,
  };
  enum class Target : uint8_t { internal, ordinal, name, floating_point };
  static constexpr uint8_t additive = 0x04;
  // As the segment of an internal target: `item` is an ordinal of the module's own.
  static constexpr uint8_t by_entry = 0xFF;
  static constexpr uint16_t end_of_chain = 0xFFFF;

  uint8_t source_bits;
  uint8_t flags;
  uint16_t site;
  uint16_t holder;  // A segment, or an imported module. Both count from 1.
  uint16_t item;    // An offset, an ordinal, or a place among the imported names.

  Source source() const { return static_cast<Source>(source_bits & 0x0F); }
  Target target() const { return static_cast<Target>(flags & 3); }
  bool is_additive() const { return (flags & additive) != 0; }
};
static_assert(sizeof(Relocation) == 8);

// A type or a name with this bit is a number. Otherwise it leads to a string in the table.
inline constexpr uint16_t numbered_resource = 0x8000;

struct ResourceType {
  uint16_t type;
  uint16_t count;
  uint32_t reserved;
};
static_assert(sizeof(ResourceType) == 8);

struct ResourceEntry {
  uint16_t start;  // Both in the table's own sectors.
  uint16_t length;
  uint16_t flags;  // As of a segment.
  uint16_t name;
  uint32_t reserved;
};
static_assert(sizeof(ResourceEntry) == 12);

#pragma pack(pop)

}  // namespace dosx::ne
