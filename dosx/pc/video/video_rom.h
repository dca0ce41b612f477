#pragma once

#include "dosx/memory/address_space.h"

// The tables of the video BIOS, at segment C000h.
namespace dosx::pc::video_rom {

inline constexpr uint16_t segment = 0xC000;
inline constexpr RealPtr table_pointers = RealPtr::at(segment, 0x0040);
inline constexpr RealPtr abilities = RealPtr::at(segment, 0x0060);
// The list of characters that differ in nine-dot modes, which is empty.
inline constexpr RealPtr wide_characters = RealPtr::at(segment, 0x0070);
inline constexpr RealPtr parameters = RealPtr::at(segment, 0x0080);

// For a height of 8, 14 or 16.
constexpr RealPtr font(uint32_t height) {
  return RealPtr::at(segment, height == 8 ? 0x0800 : height == 14 ? 0x1000 : 0x2000);
}
inline constexpr RealPtr upper_font = font(8) + 128 * 8;

void install(memory::AddressSpace& memory);

}  // namespace dosx::pc::video_rom
