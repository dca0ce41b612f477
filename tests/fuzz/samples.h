#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace dosx::fuzz {

enum class Format : uint8_t {
  dialog,
  menu,
  accelerators,
  icon_group,
  icon,
  cursor,
  bitmap,
  metafile,
  count
};

// Small resources that are sound, for fuzzers to damage.
std::vector<std::string> samples_of(Format format);

}  // namespace dosx::fuzz
