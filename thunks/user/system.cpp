// The desktop's settings, which a program may read and may not change.

#include "krnl16/api/exports.h"
#include "thunks/common/forward.h"
#include "thunks/gdi/structures.h"
#include "thunks/user/exports.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

bool refuse(Kernel& kernel, std::string_view service) {
  kernel.machine.log.missing(service);
  return false;
}

DWORD tick_count(Kernel& kernel) {
  kernel.machine.note_poll();
  return GetTickCount();
}

bool system_parameters_info(Kernel& kernel, uint16_t action, uint16_t /*value*/, Bytes out,
                            uint16_t /*flags*/) {
  switch (action) {
    case SPI_GETBEEP:
    case SPI_GETBORDER:
    case SPI_GETKEYBOARDSPEED:
    case SPI_GETKEYBOARDDELAY:
    case SPI_GETSCREENSAVETIMEOUT:
    case SPI_GETSCREENSAVEACTIVE:
    case SPI_GETGRIDGRANULARITY:
    case SPI_GETICONTITLEWRAP:
    case SPI_GETMENUDROPALIGNMENT:
    case SPI_GETFASTTASKSWITCH:
    case SPI_ICONHORIZONTALSPACING:
    case SPI_ICONVERTICALSPACING: {
      if (out.is_null()) break;
      LONG value = 0;
      SystemParametersInfoA(action, 0, &value, 0);
      out.store(narrow(value));
      return true;
    }
    case SPI_GETICONTITLELOGFONT: {
      LOGFONTA font{};
      SystemParametersInfoA(action, sizeof(font), &font, 0);
      out.store(gdi::narrow(font));
      return true;
    }
    default: break;
  }
  return refuse(kernel, "SystemParametersInfo " + std::to_string(action));
}

}  // namespace

Exports system_exports() {
  using Word = uint16_t;
  return {
      far_pascal(5, "InitApp", [](Windows&, krnl16::Handle) { return true; }),
      // The clock that messages are stamped with.
      far_pascal(13, "GetTickCount", tick_count),
      far_pascal(14, "GetTimerResolution", [] { return uint32_t{1000}; }),
      far_pascal(15, "GetCurrentTime", tick_count),
      far_pascal(20, "SetDoubleClickTime",
                 [](Kernel& k, Word) { refuse(k, "SetDoubleClickTime"); }),
      forward(104, "MessageBeep", MessageBeep),
      far_pascal(168, "SetCaretBlinkTime", [](Kernel& k, Word) { refuse(k, "SetCaretBlinkTime"); }),
      forward(179, "GetSystemMetrics", GetSystemMetrics),
      forward(180, "GetSysColor", GetSysColor),
      far_pascal(181, "SetSysColors", [](Kernel& k, Word, Far, Far) { refuse(k, "SetSysColors"); }),
      far_pascal(186, "SwapMouseButton",
                 [](Kernel& k, Word) { return refuse(k, "SwapMouseButton"); }),
      far_pascal(188, "SetSysModalWindow",
                 [](Kernel& k, HWND) { return refuse(k, "SetSysModalWindow"); }),
      far_pascal(189, "GetSysModalWindow", [] { return HWND{}; }),
      far_pascal(200, "OpenComm",
                 [](Kernel& k, Text, Word, Word) -> int16_t {
                   refuse(k, "OpenComm");
                   return IE_HARDWARE;
                 }),
      far_pascal(284, "GetFreeSystemResources",
                 [](Word) { return krnl16::api::free_resources_percent; }),
      far_pascal(483, "SystemParametersInfo", system_parameters_info),
      // No network is installed.
      far_pascal(512, "WNetGetConnection", [](Text, Far, Far) { return Word{1}; }),
      far_pascal(513, "WNetGetCaps", [](Word) { return Word{0}; }),
  };
}

}  // namespace dosx::thunks::user
