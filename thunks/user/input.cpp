// The mouse, the keyboard, the focus and the caret.

#include "thunks/common/forward.h"
#include "thunks/user/exports.h"
#include "thunks/user/names.h"

namespace dosx::thunks::user {
namespace {

using KeyStates = std::array<BYTE, 256>;

int16_t to_ascii(uint16_t key, uint16_t scan, FarPtr<KeyStates> states, FarPtr<uint16_t> out,
                 uint16_t flags) {
  std::array<WORD, 2> characters{};
  const int count = ToAscii(key, scan, states.get().data(), characters.data(), flags);
  out.set(characters[0]);
  return narrow(count);
}

}  // namespace

Exports input_exports() {
  return {
      far_pascal(16, "ClipCursor", [](OptionalRect rect) { ClipCursor(rect); }),
      forward(17, "GetCursorPos", GetCursorPos),
      forward(18, "SetCapture", SetCapture),
      forward(19, "ReleaseCapture", ReleaseCapture),
      forward(21, "GetDoubleClickTime", GetDoubleClickTime),
      forward(22, "SetFocus", SetFocus),
      forward(23, "GetFocus", GetFocus),
      forward(69, "SetCursor", SetCursor),
      forward(70, "SetCursorPos", SetCursorPos),
      forward(71, "ShowCursor", ShowCursor),
      forward(106, "GetKeyState", GetKeyState),
      forward(163, "CreateCaret", CreateCaret),
      forward(164, "DestroyCaret", DestroyCaret),
      forward(165, "SetCaretPos", SetCaretPos),
      forward(166, "HideCaret", HideCaret),
      forward(167, "ShowCaret", ShowCaret),
      forward(169, "GetCaretBlinkTime", GetCaretBlinkTime),
      forward(183, "GetCaretPos", GetCaretPos),
      far_pascal(222, "GetKeyboardState",
                 [](FarPtr<KeyStates> out) {
                   KeyStates states{};
                   GetKeyboardState(states.data());
                   out.set(states);
                 }),
      far_pascal(223, "SetKeyboardState",
                 [](FarPtr<KeyStates> states) { SetKeyboardState(states.get().data()); }),
      forward(236, "GetCapture", GetCapture),
      forward(247, "GetCursor", GetCursor),
      far_pascal(249, "GetAsyncKeyState",
                 [](Kernel& k, int16_t key) {
                   k.machine.note_poll();
                   return GetAsyncKeyState(key);
                 }),
      forward(309, "GetClipCursor", GetClipCursor),
  };
}

Exports keyboard_exports() {
  return {
      far_pascal(4, "ToAscii", to_ascii),
      forward(128, "OemKeyScan", OemKeyScan),
      forward(129, "VkKeyScan", VkKeyScanA),
      forward(130, "GetKeyboardType", GetKeyboardType),
      forward(131, "MapVirtualKey", MapVirtualKeyA),
      far_pascal(133, "GetKeyNameText",
                 [](LONG key, Bytes out, uint16_t room) {
                   return put_name(out, room, std::bind_front(GetKeyNameTextA, key));
                 }),
  };
}

}  // namespace dosx::thunks::user
