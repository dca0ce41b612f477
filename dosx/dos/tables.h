#pragma once

#include <array>
#include <cstdint>

#include "dosx/memory/address.h"

// The structures of DOS 5, as they lie in guest memory.
namespace dosx::dos {

inline constexpr uint32_t paragraph_size = 16;
inline constexpr uint16_t psp_paragraphs = 0x10;
inline constexpr uint8_t closed_handle = 0xFF;
inline constexpr uint8_t drive_count = 26;
// The offset of a far link that ends its chain.
inline constexpr uint16_t end_of_chain = 0xFFFF;

constexpr uint32_t paragraphs_for(uint32_t bytes) {
  return (bytes + paragraph_size - 1) / paragraph_size;
}

namespace attribute {
inline constexpr uint8_t read_only = 0x01;
inline constexpr uint8_t hidden = 0x02;
inline constexpr uint8_t system = 0x04;
inline constexpr uint8_t volume = 0x08;
inline constexpr uint8_t directory = 0x10;
inline constexpr uint8_t archive = 0x20;
inline constexpr uint8_t device = 0x40;
}  // namespace attribute

// Eight characters of name and three of extension, each padded with spaces.
using FcbName = std::array<char, 11>;

#pragma pack(push, 1)

struct Stamp {
  uint16_t time;
  uint16_t date;
};

// The paragraph before each block of the memory arena.
struct Mcb {
  static constexpr char middle = 'M';
  static constexpr char last = 'Z';
  static constexpr uint16_t unowned = 0;
  static constexpr uint16_t owned_by_dos = 8;

  char kind;
  uint16_t owner;
  uint16_t paragraphs;
  std::array<uint8_t, 3> unused;
  std::array<char, 8> name;
};
static_assert(sizeof(Mcb) == paragraph_size);

struct CommandTail {
  uint8_t length;
  std::array<char, 127> text;  // Ends with a carriage return.
};

// The part of an FCB that EXEC passes on.
struct FcbHead {
  uint8_t drive;  // 0 for the current one, 1 for A.
  FcbName name;
  std::array<uint8_t, 4> rest;
};

struct Psp {
  std::array<uint8_t, 2> exit_code;
  uint16_t memory_end;
  uint8_t unused_04;
  uint8_t cpm_call;
  RealPtr cpm_entry;
  RealPtr terminate_address;
  RealPtr break_handler;
  RealPtr error_handler;
  uint16_t parent;
  std::array<uint8_t, 20> handles;
  uint16_t environment;
  RealPtr stack;  // At its last DOS call, where a SavedRegisters lies.
  uint16_t handle_count;
  RealPtr handle_table;
  RealPtr previous;
  uint32_t dpmi_client;  // Unused by DOS. The DPMI host numbers its clients here.
  uint16_t version;
  std::array<uint8_t, 14> for_windows;
  std::array<uint8_t, 3> dispatcher;
  std::array<uint8_t, 9> unused_53;
  FcbHead first_fcb;
  FcbHead second_fcb;
  std::array<uint8_t, 4> unused_7c;
  CommandTail tail;
};
static_assert(sizeof(Psp) == psp_paragraphs * paragraph_size);

// What DOS leaves on a caller's stack, and restores when a child of the caller ends.
struct SavedRegisters {
  uint16_t ax, bx, cx, dx, si, di, bp, ds, es;
  RealPtr return_address;
  uint16_t flags;
};
static_assert(sizeof(SavedRegisters) == 0x18);

// The parameters of functions 4B00h and 4B01h. Only the latter has the last two, as results.
struct ExecBlock {
  uint16_t environment;
  RealPtr tail;
  RealPtr first_fcb;
  RealPtr second_fcb;
  RealPtr stack;
  RealPtr entry;
};
static_assert(sizeof(ExecBlock) == 0x16);

struct DeviceHeader {
  RealPtr next;
  uint16_t attributes;
  uint16_t strategy;
  uint16_t interrupt;
  std::array<char, 8> name;
};
static_assert(sizeof(DeviceHeader) == 0x12);

// Function 52h points at `first_dpb`.
struct ListOfLists {
  uint16_t sharing_retries;
  uint16_t sharing_delay;
  RealPtr current_buffer;
  uint16_t unread_input;
  uint16_t first_mcb;
  RealPtr first_dpb;
  RealPtr first_sft;
  RealPtr clock_device;
  RealPtr console_device;
  uint16_t largest_sector;
  RealPtr buffer_info;
  RealPtr cds_array;
  RealPtr fcb_table;
  uint16_t protected_fcbs;
  uint8_t block_devices;
  uint8_t last_drive;
  DeviceHeader nul_device;
  uint8_t joined_drives;
  std::array<uint8_t, 10> unused_35;
  uint16_t buffers;
  uint16_t lookahead_buffers;
  uint8_t boot_drive;
  uint8_t has_386;
  uint16_t extended_kib;
  std::array<uint8_t, 0x1C> unused_47;
  uint8_t umb_linked;
  uint16_t unused_64;
  uint16_t first_umb;
  uint16_t allocation_start;
};
static_assert(sizeof(ListOfLists) == 0x0C + 0x6A);

// Heads `count` SftEntry records.
struct SftBlock {
  RealPtr next;
  uint16_t count;
};

struct SftEntry {
  uint16_t references;
  uint16_t mode;
  uint8_t attributes;
  uint16_t info;   // The word of function 4400h.
  RealPtr driver;  // A device's header, or a file's DPB.
  uint16_t first_cluster;
  Stamp stamp;
  uint32_t size;
  uint32_t position;
  uint16_t relative_cluster;
  uint32_t host_file;  // In place of the sector of its directory entry.
  uint8_t entry_in_sector;
  FcbName name;
  RealPtr previous_share;
  uint16_t machine;
  uint16_t owner;
  uint16_t share_record;
  uint16_t last_cluster;
  RealPtr file_system;
};
static_assert(sizeof(SftEntry) == 0x3B);

// The swappable data area, which function 5D06h points at.
struct Sda {
  uint8_t in_critical_error;
  uint8_t in_dos;
  uint8_t error_drive;
  uint8_t error_locus;
  uint16_t error_code;
  uint8_t error_action;
  uint8_t error_class;
  RealPtr error_pointer;
  RealPtr dta;
  uint16_t current_psp;
  uint16_t break_sp;
  uint16_t return_code;
  uint8_t current_drive;
  uint8_t break_checking;
  std::array<uint8_t, 2> unused_18;
};
static_assert(sizeof(Sda) == 0x1A);

// A drive's current directory structure.
struct Cds {
  static constexpr uint16_t physical = 0x4000;

  std::array<char, 67> path;
  uint16_t flags;
  RealPtr dpb;
  uint16_t cluster;
  uint32_t unused_4b;
  uint16_t root_length;
  std::array<uint8_t, 7> unused_51;
};
static_assert(sizeof(Cds) == 0x58);

// A drive parameter block.
struct Dpb {
  uint8_t drive;
  uint8_t unit;
  uint16_t sector_size;
  uint8_t last_sector_in_cluster;
  uint8_t cluster_shift;
  uint16_t reserved_sectors;
  uint8_t fat_count;
  uint16_t root_entries;
  uint16_t first_data_sector;
  uint16_t last_cluster;
  uint16_t fat_sectors;
  uint16_t first_root_sector;
  RealPtr driver;
  uint8_t media;
  uint8_t unaccessed;
  RealPtr next;
  uint16_t next_free_cluster;
  uint16_t free_clusters;
};
static_assert(sizeof(Dpb) == 0x21);

// What functions 4Eh and 4Fh keep in the DTA.
struct FindData {
  struct Search {
    uint8_t drive;
    FcbName pattern;
    uint8_t attributes;
    uint32_t next;
    uint32_t listing;
  } search;
  uint8_t attributes;
  Stamp stamp;
  uint32_t size;
  std::array<char, 13> name;
};
static_assert(sizeof(FindData) == 0x2B);

#pragma pack(pop)

}  // namespace dosx::dos
