#pragma once

#include "dosx/memory/address.h"

// Who owns which part of the linear space.
namespace dosx::memory::layout {

inline constexpr Linear video_memory{0xA0000};
inline constexpr Linear video_rom{0xC0000};
// The DPMI host's real-mode stack and transfer buffers, kept out of the DOS arena.
inline constexpr Linear host_ram{0xD0000};
inline constexpr Linear system_rom{0xF0000};
inline constexpr Linear high_memory_area{0x100000};
// The DPMI host's descriptor tables and locked stacks.
inline constexpr Linear host_tables{0x110000};
// DPMI blocks start low, because a 286 kernel can address only 16 MiB.
inline constexpr Linear pool{0x200000};
inline constexpr Linear shared_blocks{0x80000000};
inline constexpr Linear xms{0xC0000000};
inline constexpr Linear end{0xFFFFF000};

}  // namespace dosx::memory::layout
