#pragma once

#include "config/settings.h"
#include "dosx/dos/kernel.h"
#include "dosx/dpmi/host.h"
#include "dosx/frontend/guest.h"
#include "dosx/pc/board.h"
#include "dosx/windows/extender.h"
#include "krnl16/launcher.h"

namespace dosx::app {

// One whole virtual machine, booted and waiting for its first program.
struct System {
  // `core` overrides the setting.
  System(const config::Settings& settings, platform::Clock& clock, platform::Streams& streams,
         pc::Log& log, std::optional<cpu::Core> core = {});

  frontend::Guest as_guest();

  pc::Machine machine;
  pc::Board board;
  dos::Kernel dos;
  dpmi::Host dpmi;
  windows::Extender windows;
  krnl16::Launcher krnl16;
};

}  // namespace dosx::app
