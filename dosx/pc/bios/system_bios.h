#pragma once

#include "dosx/pc/bios/clock_bios.h"
#include "dosx/pc/bios/mouse_bios.h"

namespace dosx::pc {

// The ROM's fixed bytes, the equipment list, INT 15h, and the vectors of absent devices.
void install_system_bios(Machine& machine, uint16_t conventional_kib, ClockBios& clock,
                         MouseBios& mouse);

}  // namespace dosx::pc
