// Versions, strings, and the calls that are for a debugger.

#include "dosx/dos/file_table.h"
#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::api {
namespace {

using abi::Bytes;
using abi::Text;

uint16_t win_flags(Kernel& /*kernel*/) {
  constexpr uint16_t protected_mode = 0x0001;
  constexpr uint16_t cpu_486 = 0x0008;
  constexpr uint16_t standard_mode = 0x0010;
  constexpr uint16_t coprocessor = 0x0400;
  return protected_mode | cpu_486 | standard_mode | coprocessor;
}

uint32_t get_version(Kernel& kernel) {
  const auto swapped = [](uint16_t word) { return make_word(low_byte(word), high_byte(word)); };
  return make_dword(swapped(kernel.dos.ask({.ax = 0x3000}).ax), swapped(windows_version));
}

// Windows catches the faults of its string functions, and they then return 0.
template <typename Action>
bool tolerates_faults(Kernel& kernel, const Bytes& source, Action action) {
  kernel.linker.load_on_demand(source.address().selector);
  return abi::is_faultless(action);
}

abi::Far copy_string(Kernel& kernel, Bytes to, Text from, uint16_t room) {
  const bool copied = tolerates_faults(kernel, from, [&] { to.put_text(from.text(room), room); });
  return copied ? to.address() : abi::Far{};
}

abi::Far append_string(Kernel& kernel, Text to, Text from) {
  const bool appended = tolerates_faults(
      kernel, from, [&] { (to + static_cast<uint32_t>(to.text().size())).put_text(from.text()); });
  return appended ? to.address() : abi::Far{};
}

uint16_t string_length(Kernel& kernel, Text text) {
  size_t length = 0;
  tolerates_faults(kernel, text, [&] { length = text.text().size(); });
  return static_cast<uint16_t>(length);
}

// Code is discarded only when memory runs out, so all that is free serves as the area.
uint32_t set_swap_area_size(Kernel& kernel, uint16_t paragraphs) {
  const uint16_t most =
      low_word(std::min<uint32_t>(kernel.heap.free_bytes() / dos::paragraph_size, UINT16_MAX));
  return make_dword(most, std::min(paragraphs, most));
}

}  // namespace

Exports system_exports() {
  return {
      far_pascal(3, "GetVersion", get_version),
      far_pascal(
          88, "lstrcpy",
          [](Kernel& k, Bytes to, Text from) { return copy_string(k, to, from, UINT16_MAX); }),
      far_pascal(89, "lstrcat", append_string),
      far_pascal(90, "lstrlen", string_length),
      far_pascal(106, "SetSwapAreaSize", set_swap_area_size),
      far_pascal(115, "OutputDebugString",
                 [](Kernel& k, Text text) {
                   static_cast<void>(k.dos.write(dos::handle::error, to_oem(text.or_empty())));
                 }),
      far_pascal(132, "GetWinFlags", [](Kernel& k) { return uint32_t{win_flags(k)}; }),
      constant(178, "__WINFLAGS", win_flags),
      far_pascal(207, "IsDBCSLeadByte", [](uint8_t) { return false; }),
      far_pascal(353, "lstrcpyn", copy_string),
      far_pascal(354, "GetAppCompatFlags", [](Handle) { return uint32_t{0}; }),
      // These do nothing in the retail Windows either: they serve EMS, real mode or a debug kernel.
      far_pascal(100, "ValidateCodeSegments", [] {}),
      far_pascal(156, "LimitEMSPages", [](uint32_t) {}),
      far_pascal(157, "GetCurPID", [](uint32_t) { return uint32_t{0}; }),
      far_pascal(200, "ValidateFreeSpaces", [] {}),
      far_pascal(204, "SwapRecording", [](uint16_t) {}),
      far_pascal(324, "LogError", [](uint16_t, abi::Far) {}),
      far_pascal(325, "LogParamError", [](uint16_t, abi::Far, abi::Far) {}),
      far_cdecl(328, "_DebugOutput", [](uint16_t, Text) {}),
  };
}

}  // namespace dosx::krnl16::api
