// Device contexts and their attributes.

#include "krnl16/ansi.h"
#include "thunks/gdi/exports.h"
#include "thunks/gdi/print_jobs.h"
#include "thunks/gdi/structures.h"

namespace dosx::thunks::gdi {
namespace {

// Neither the driver nor the port is passed on: Win32 would take them for files of the host's.
template <bool only_informs>
HDC open_context(Text driver, Text device, Text /*port*/, FarPtr<DeviceMode16> mode) {
  const auto create = only_informs ? CreateICA : CreateDCA;
  if (krnl16::ansi_upper(driver.or_empty()).starts_with("DISPLAY")) {
    return create("DISPLAY", nullptr, nullptr, nullptr);
  }
  const std::string printer = device.or_empty();
  if (!is_installed_printer(printer)) return nullptr;
  if (mode.is_null()) return create("WINSPOOL", printer.c_str(), nullptr, nullptr);
  const DEVMODEA wide = widen(mode.get());
  return create("WINSPOOL", printer.c_str(), nullptr, &wide);
}

bool delete_context(Handles& handles, PrintJobs& jobs, HDC dc) {
  if (DeleteDC(dc) == 0) return false;
  jobs.forget(dc);
  if (GetObjectType(dc) == 0) handles.forget(dc);
  return true;
}

int16_t device_capability(HDC dc, int16_t index) {
  // Win32 says -1 for more than 256 colours, which programs take for monochrome.
  constexpr int16_t many_colors = 2048;
  const int value = GetDeviceCaps(dc, index);
  if (index == NUMCOLORS && (value < 0 || value > many_colors)) return many_colors;
  return static_cast<int16_t>(value);
}

int16_t multiply_divide(int16_t number, int16_t numerator, int16_t denominator) {
  if (denominator == 0) return (number < 0) != (numerator < 0) ? INT16_MIN : INT16_MAX;
  return narrow(MulDiv(number, numerator, denominator));
}

}  // namespace

Exports context_exports() {
  return {
      forward(1, "SetBkColor", SetBkColor),
      forward(2, "SetBkMode", SetBkMode),
      forward(4, "SetROP2", SetROP2),
      forward(6, "SetPolyFillMode", SetPolyFillMode),
      forward(7, "SetStretchBltMode", SetStretchBltMode),
      forward(30, "SaveDC", SaveDC),
      forward(39, "RestoreDC", RestoreDC),
      forward(52, "CreateCompatibleDC", CreateCompatibleDC),
      far_pascal(53, "CreateDC", open_context<false>),
      far_pascal(68, "DeleteDC", delete_context),
      forward(75, "GetBkColor", GetBkColor),
      forward(76, "GetBkMode", GetBkMode),
      far_pascal(80, "GetDeviceCaps", device_capability),
      forward(84, "GetPolyFillMode", GetPolyFillMode),
      forward(85, "GetROP2", GetROP2),
      forward(88, "GetStretchBltMode", GetStretchBltMode),
      far_pascal(128, "MulDiv", multiply_divide),
      far_pascal(153, "CreateIC", open_context<true>),
      forward(154, "GetNearestColor", GetNearestColor),
      far_pascal(
          193, "SetBoundsRect",
          [](HDC dc, OptionalRect rect, uint16_t flags) { return SetBoundsRect(dc, rect, flags); }),
      forward(194, "GetBoundsRect", GetBoundsRect),
  };
}

}  // namespace dosx::thunks::gdi
