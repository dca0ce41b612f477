// KBDCALLS, on the BIOS. Every handle stands for the one keyboard.

#include "krnl16/fapi/exports.h"
#include "krnl16/fapi/status.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::fapi {
namespace {

using abi::FarPtr;
enum class KeyboardHandle : uint16_t {};

#pragma pack(push, 1)

struct KeyInformation {
  static constexpr uint8_t is_final = 0x40;

  uint16_t key;  // As the BIOS has it.
  uint8_t status, national_shift;
  uint16_t shift_state;
  uint32_t milliseconds;
};
static_assert(sizeof(KeyInformation) == 10);

struct KeyboardState {
  static constexpr uint16_t echo_bits = 0x03;
  static constexpr uint16_t mode_bits = 0x0C;

  uint16_t size = sizeof(KeyboardState);
  uint16_t mask = 0x09;  // Echo, and cooked.
  uint16_t turn_around = '\r';
  uint16_t interim = 0;
  uint16_t shift_state = 0;
};

#pragma pack(pop)

class Keyboard {
 public:
  explicit Keyboard(Kernel& kernel) : kernel_(kernel) {}

  KeyboardState state;

  uint16_t shift_state() const { return bios(0x1200).ax; }
  bool has_key() const { return !bios(0x0100).zero; }
  uint16_t take_key() const { return bios(0x0000).ax; }
  Status report(const FarPtr<KeyInformation>& out, bool waits, bool takes) const {
    out.set({});
    while (!has_key()) {
      if (!waits) return Status::ok;
      kernel_.tasks.pause();
    }
    out.set({takes ? take_key() : bios(0x0100).ax, KeyInformation::is_final, 0, shift_state(),
             static_cast<uint32_t>(kernel_.machine.clock.now() / std::chrono::milliseconds(1))});
    return Status::ok;
  }

 private:
  abi::Registers bios(uint16_t function) const {
    return kernel_.bridge.interrupt(0x16, {.ax = function});
  }

  Kernel& kernel_;
};

Status read_string_line(Kernel& kernel, abi::Bytes out, FarPtr<std::array<uint16_t, 2>> sizes,
                        uint16_t /*waits*/, KeyboardHandle) {
  const uint16_t room = sizes.get()[0];
  const std::string line = kernel.dos.read_line().value_or("").substr(0, room);
  out.write((line + '\r').substr(0, room));
  sizes.set({room, static_cast<uint16_t>(line.size())});
  return Status::ok;
}

Status set_status(Keyboard& keyboard, FarPtr<KeyboardState> given, KeyboardHandle) {
  const uint16_t wanted = given.get().mask;
  for (const uint16_t pair : {KeyboardState::echo_bits, KeyboardState::mode_bits}) {
    if ((wanted & pair) == pair) return Status::invalid_parameter;
    if ((wanted & pair) != 0) keyboard.state.mask = (keyboard.state.mask & ~pair) | (wanted & pair);
  }
  return Status::ok;
}

}  // namespace

Exports keyboard_exports() {
  using Key = FarPtr<KeyInformation>;
  return {
      far_pascal(4, "KbdCharIn",
                 [](Keyboard& keyboard, Key out, bool only_looks, KeyboardHandle) {
                   return keyboard.report(out, !only_looks, true);
                 }),
      far_pascal(9, "KbdStringIn", read_string_line),
      far_pascal(10, "KbdGetStatus",
                 [](Keyboard& keyboard, FarPtr<KeyboardState> out, KeyboardHandle) {
                   keyboard.state.shift_state = keyboard.shift_state();
                   out.set(keyboard.state);
                   return Status::ok;
                 }),
      far_pascal(11, "KbdSetStatus", set_status),
      far_pascal(12, "KbdGetFocus", [](uint16_t, KeyboardHandle) { return Status::ok; }),
      far_pascal(13, "KbdFlushBuffer",
                 [](Kernel& k, KeyboardHandle) { return status_of(k.dos.call({.ax = 0x0C00})); }),
      far_pascal(17, "KbdClose", [](KeyboardHandle) { return Status::ok; }),
      far_pascal(18, "KbdFreeFocus", [](KeyboardHandle) { return Status::ok; }),
      far_pascal(22, "KbdPeek",
                 [](Keyboard& keyboard, Key out, KeyboardHandle) {
                   return keyboard.report(out, false, false);
                 }),
      far_pascal(23, "KbdOpen",
                 [](FarPtr<uint16_t> out) {
                   out.set(1);
                   return Status::ok;
                 }),
  };
}

}  // namespace dosx::krnl16::fapi
