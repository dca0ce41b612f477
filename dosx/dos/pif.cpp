#include "dosx/dos/pif.h"

#include <algorithm>
#include <cstdint>

namespace dosx::dos {
namespace {

struct Field {
  size_t offset;
  size_t size;
};

constexpr Field program_field{0x24, 63};
constexpr Field folder_field{0x65, 64};
constexpr Field arguments_field{0xA5, 64};
constexpr size_t basic_size = 0x171;

// A chain of headings follows the basic part: a name, the next one's offset, and that of the data.
constexpr Field heading_name{0, 16};
constexpr size_t heading_next = 16;
constexpr size_t heading_data = 18;
constexpr size_t heading_size = 22;
constexpr int most_sections = 32;
constexpr Field enhanced_arguments_field{0x28, 64};

std::string text_at(std::string_view bytes, Field field, size_t base = 0) {
  std::string_view text = bytes.substr(std::min(base + field.offset, bytes.size()), field.size);
  text = text.substr(0, text.find('\0'));
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return std::string(text.substr(0, text.find_last_not_of(' ') + 1));
}

size_t word_at(std::string_view bytes, size_t offset) {
  return static_cast<uint8_t>(bytes[offset]) | size_t{static_cast<uint8_t>(bytes[offset + 1])} << 8;
}

// The arguments for 386 enhanced mode, which later versions of Windows go by.
std::string enhanced_arguments(std::string_view bytes) {
  size_t heading = basic_size;
  for (int i = 0; i < most_sections && heading + heading_size <= bytes.size(); ++i) {
    if (text_at(bytes, heading_name, heading) == "WINDOWS 386 3.0") {
      return text_at(bytes, enhanced_arguments_field, word_at(bytes, heading + heading_data));
    }
    heading = word_at(bytes, heading + heading_next);
  }
  return {};
}

}  // namespace

platform::Result<Pif, std::string> Pif::parse(std::string_view bytes) {
  if (bytes.size() < basic_size) return std::string("too short for a PIF file");
  Pif pif{text_at(bytes, program_field), enhanced_arguments(bytes), text_at(bytes, folder_field)};
  if (pif.arguments.empty()) pif.arguments = text_at(bytes, arguments_field);
  // Windows would ask for them.
  if (pif.arguments == "?") pif.arguments.clear();
  if (pif.program.empty()) return std::string("the PIF file names no program");
  if (std::ranges::any_of(pif.program + pif.arguments + pif.folder,
                          [](uint8_t byte) { return byte < ' ' && byte != '\t'; })) {
    return std::string("not a PIF file, or a damaged one");
  }
  return pif;
}

}  // namespace dosx::dos
