#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

namespace dosx::krnl16 {

// The two programs that one file can hold.
enum class Side : uint8_t { dos, os2, windows };
inline constexpr std::array<std::string_view, 3> side_names{"dos", "os2", "windows"};

struct Sides {
  Side preferred = Side::dos;
  std::optional<Side> segmented;  // Whose the NE part is, if it is one that krnl16 can run.
};

Sides sides_of(const std::filesystem::path& path);

}  // namespace dosx::krnl16
