#pragma once

#include <filesystem>
#include <span>

namespace dosx::fuzz {

// From now on this process can start no program, and write only within `folders`, even if a guest
// finds a way out of its drives. False if the kernel has no Landlock.
bool confine_to(std::span<const std::filesystem::path> folders);

}  // namespace dosx::fuzz
