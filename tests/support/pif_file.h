#pragma once

#include <string>

namespace dosx::test {

// Laid out as Windows 3.1's PIF Editor does, with a section for 386 enhanced mode.
inline std::string pif_file(std::string_view program, std::string_view arguments,
                            std::string_view folder, std::string_view enhanced_arguments = "") {
  using namespace std::string_view_literals;
  std::string bytes(0x205, '\0');
  const auto put = [&](size_t offset, std::string_view text) {
    bytes.replace(offset, text.size(), text);
  };
  put(0x24, program);
  put(0x65, folder);
  put(0xA5, arguments);
  put(0x171, "MICROSOFT PIFEX\0\x87\x01\0\0\x71\x01"sv);
  put(0x187, "WINDOWS 386 3.0\0\xFF\xFF\x9D\x01\x68\0"sv);
  put(0x19D + 0x28, enhanced_arguments);
  return bytes;
}

}  // namespace dosx::test
