#pragma once

#include <array>

#include "dosx/memory/ref.h"

namespace dosx::pc {

#pragma pack(push, 1)

struct Cell {
  uint8_t character = ' ';
  uint8_t attribute = 0x07;
  bool operator==(const Cell&) const = default;
};

struct CellPosition {
  uint8_t column = 0;
  uint8_t row = 0;
  bool operator==(const CellPosition&) const = default;
};

// 40:49h to 40:66h, which INT 10h functions 1Bh and 1Ch copy as a whole.
struct DisplayData {
  uint8_t mode;
  uint16_t columns;
  uint16_t page_bytes;
  uint16_t page_start;
  std::array<CellPosition, 8> cursors;
  uint16_t cursor_shape;
  uint8_t page;
  uint16_t crtc_port;
  uint8_t cga_mode;
  uint8_t cga_colours;
};
static_assert(sizeof(DisplayData) == 0x1E);

// 40:84h to 40:8Ah.
struct AdapterData {
  uint8_t last_row;
  uint16_t character_height;
  uint8_t control;
  uint8_t switches;
  uint8_t options;
  uint8_t combination_index;
};
static_assert(sizeof(AdapterData) == 7);

// The BIOS data area, at segment 40h.
struct BiosData {
  std::array<uint16_t, 4> serial_ports;
  std::array<uint16_t, 3> printer_ports;
  uint16_t extended_data_segment;
  uint16_t equipment;
  uint8_t test_flags;
  uint16_t memory_kib;
  uint16_t test_errors;
  uint8_t shift_state;
  uint8_t keys_held;
  uint8_t alt_number;
  uint16_t key_head;
  uint16_t key_tail;
  std::array<uint16_t, 16> keys;
  std::array<uint8_t, 11> diskette;
  DisplayData display;
  std::array<uint8_t, 5> restart;
  uint32_t ticks;
  uint8_t passed_midnight;
  uint8_t break_flag;
  uint16_t reset_flag;
  std::array<uint8_t, 12> disks_and_timeouts;
  uint16_t keys_start;
  uint16_t keys_end;
  AdapterData adapter;
  std::array<uint8_t, 11> disk_state;
  uint8_t keyboard_state;
  uint8_t keyboard_lights;
  RealPtr wait_flag;
  uint32_t wait_microseconds;
  uint8_t wait_active;
  std::array<uint8_t, 7> network;
  RealPtr video_tables;
};
static_assert(sizeof(BiosData) == 0xAC);

#pragma pack(pop)

inline constexpr uint16_t bios_data_segment = 0x40;

inline memory::Ref<BiosData> bios_data(memory::AddressSpace& memory) {
  return {memory, RealPtr::at(bios_data_segment)};
}

// Sets the contents of ROM to a structure.
template <typename T>
void burn(memory::AddressSpace& memory, RealPtr where, const T& value) {
  memory.burn(where.linear(), {reinterpret_cast<const uint8_t*>(&value), sizeof(T)});
}

}  // namespace dosx::pc
