#pragma once

#include <algorithm>
#include <cstdint>

// Every drive is described as the largest FAT16 disk, which keeps sizes within a signed 32 bits.
namespace dosx::dos::geometry {

inline constexpr uint16_t sector_size = 512;
inline constexpr uint8_t cluster_shift = 6;
inline constexpr uint8_t cluster_sectors = 1U << cluster_shift;
inline constexpr uint16_t most_clusters = 0xFFF0;
inline constexpr uint8_t fat_count = 2;
inline constexpr uint16_t fat_sectors = 256;
inline constexpr uint16_t root_entries = 512;
inline constexpr uint16_t root_sectors = 32;
inline constexpr uint8_t fixed_media = 0xF8;

constexpr uint16_t clusters_in(uint64_t bytes) {
  return static_cast<uint16_t>(
      std::min<uint64_t>(bytes / sector_size / cluster_sectors, most_clusters));
}

}  // namespace dosx::dos::geometry
