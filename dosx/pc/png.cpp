#include <fstream>

#include "dosx/memory/address.h"
#include "dosx/pc/frame.h"

#ifndef __clang_analyzer__
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#endif
#define STBI_WRITE_NO_STDIO
#include <stb/stb_image_write.h>

namespace dosx::pc {

std::string encode_png(const Frame& frame) {
  constexpr int channels = 3;
  std::vector<uint8_t> bytes;
  bytes.reserve(frame.pixels.size() * channels);
  for (const uint32_t pixel : frame.pixels) {
    bytes.insert(bytes.end(), {low_byte(pixel >> 16), low_byte(pixel >> 8), low_byte(pixel)});
  }
  std::string png;
  const auto append = [](void* text, void* data, int size) {
    static_cast<std::string*>(text)->append(static_cast<char*>(data), static_cast<size_t>(size));
  };
  stbi_write_png_to_func(append, &png, static_cast<int>(frame.width),
                         static_cast<int>(frame.height), channels, bytes.data(), 0);
  return png;
}

bool save_png(const Frame& frame, const std::filesystem::path& path) {
  std::ofstream file(path, std::ios::binary);
  return static_cast<bool>(file << encode_png(frame) << std::flush);
}

}  // namespace dosx::pc
