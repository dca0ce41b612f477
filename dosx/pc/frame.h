#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace dosx::pc {

// The picture on the monitor.
struct Frame {
  uint32_t width = 0;
  uint32_t height = 0;
  std::vector<uint32_t> pixels;  // 00RRGGBBh, row by row.

  uint32_t at(uint32_t x, uint32_t y) const { return pixels[y * width + x]; }
  bool operator==(const Frame&) const = default;
};

// The bytes of a PNG file.
std::string encode_png(const Frame& frame);
// False if the file could not be written.
bool save_png(const Frame& frame, const std::filesystem::path& path);

}  // namespace dosx::pc
