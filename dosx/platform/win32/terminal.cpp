#include "dosx/platform/terminal.h"

#include <windows.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <deque>
#include <utility>

#include "dosx/platform/unicode.h"

namespace dosx::platform {
namespace {

// What must be undone. A control handler can reach only static storage.
struct ConsoleChanges {
  HANDLE input = INVALID_HANDLE_VALUE;
  HANDLE output = INVALID_HANDLE_VALUE;
  DWORD original_mode = 0;
  std::atomic<bool> raw = false;
  std::atomic<bool> full_screen = false;
  std::atomic<bool> interrupted = false;

  static ConsoleChanges& instance() {
    static ConsoleChanges changes;
    return changes;
  }
  void leave_screen() {
    if (full_screen.exchange(false)) SetConsoleActiveScreenBuffer(output);
  }
  void leave_raw() {
    if (raw.exchange(false)) SetConsoleMode(input, original_mode);
  }
};

BOOL WINAPI handle_control(DWORD event) {
  ConsoleChanges& changes = ConsoleChanges::instance();
  if (event == CTRL_C_EVENT && !changes.interrupted.exchange(true)) return TRUE;
  changes.leave_screen();
  changes.leave_raw();
  return FALSE;
}

HANDLE open_console(const wchar_t* name) {
  return CreateFileW(name, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE,
                     nullptr, OPEN_EXISTING, 0, nullptr);
}

std::optional<Key> named_key(WORD code) {
  constexpr std::array moving{Key::page_up, Key::page_down, Key::end,   Key::home,
                              Key::left,    Key::up,        Key::right, Key::down};
  if (code >= VK_PRIOR && code <= VK_DOWN) return moving[code - VK_PRIOR];
  if (code >= VK_F1 && code <= VK_F12) return function_key(code - VK_F1 + 1);
  switch (code) {
    case VK_INSERT: return Key::insert;
    case VK_DELETE: return Key::del;
    case VK_TAB: return Key::tab;
    case VK_BACK: return Key::backspace;
    case VK_RETURN: return Key::enter;
    case VK_ESCAPE: return Key::escape;
    default: return std::nullopt;
  }
}

std::optional<Typed> typed_by(const KEY_EVENT_RECORD& event) {
  const char16_t character = event.uChar.UnicodeChar;
  // A character entered with Alt and the keypad comes with the release of Alt.
  if ((event.bKeyDown != FALSE) == (event.wVirtualKeyCode == VK_MENU)) return std::nullopt;
  const bool shift = (event.dwControlKeyState & SHIFT_PRESSED) != 0;
  const bool control = (event.dwControlKeyState & (LEFT_CTRL_PRESSED | RIGHT_CTRL_PRESSED)) != 0;
  const bool alt = (event.dwControlKeyState & (LEFT_ALT_PRESSED | RIGHT_ALT_PRESSED)) != 0;
  if (const auto key = named_key(event.wVirtualKeyCode)) return Typed{*key, shift, control, alt};
  // AltGr shows as Ctrl and Alt.
  if (character != 0) return Typed{.what = character, .alt = alt && !control};
  const WORD code = event.wVirtualKeyCode;
  if (code < '0' || code > 'Z' || !(control || alt)) return std::nullopt;
  return Typed{static_cast<char16_t>(code | 0x20), shift, control, alt};
}

class Win32Terminal final : public Terminal {
 public:
  Win32Terminal() : changes_(ConsoleChanges::instance()) {
    changes_.input = open_console(L"CONIN$");
    changes_.output = open_console(L"CONOUT$");
    SetConsoleCtrlHandler(handle_control, TRUE);
  }

  ~Win32Terminal() override {
    changes_.leave_screen();
    changes_.leave_raw();
    SetConsoleCtrlHandler(handle_control, FALSE);
    for (HANDLE handle : {changes_.input, changes_.output, buffer_}) {
      if (handle != INVALID_HANDLE_VALUE) CloseHandle(handle);
    }
  }

  void write(std::string_view utf8) override {
    const std::u16string text = utf8_to_utf16(utf8);
    DWORD count = 0;
    WriteConsoleW(changes_.output, text.data(), static_cast<DWORD>(text.size()), &count, nullptr);
  }

  void clear() override {
    CONSOLE_SCREEN_BUFFER_INFO info{};
    DWORD count = 0;
    GetConsoleScreenBufferInfo(changes_.output, &info);
    FillConsoleOutputCharacterW(changes_.output, L' ',
                                static_cast<DWORD>(info.dwSize.X * info.dwSize.Y), {}, &count);
    SetConsoleCursorPosition(changes_.output, {});
  }

  bool is_foreground() override { return true; }
  bool take_interrupt() override { return changes_.interrupted.exchange(false); }
  // Every process on the console has had the same event.
  void end_as_interrupted() override {}

  void listen(bool on) override {
    if (!on) return changes_.leave_raw();
    if (changes_.raw || GetConsoleMode(changes_.input, &changes_.original_mode) == FALSE) return;
    changes_.raw = true;
    set_input_mode();
  }

  std::optional<TerminalInput> read() override {
    DWORD count = 0;
    INPUT_RECORD record{};
    // Wine starts to take keys from its terminal at a peek, but not at a count of the events.
    while (ready_.empty() && changes_.raw &&
           PeekConsoleInputW(changes_.input, &record, 1, &count) != FALSE && count != 0 &&
           ReadConsoleInputW(changes_.input, &record, 1, &count) != FALSE) {
      if (record.EventType == MOUSE_EVENT) keep_mouse(record.Event.MouseEvent);
      if (record.EventType != KEY_EVENT) continue;
      if (const auto typed = typed_by(record.Event.KeyEvent)) {
        ready_.insert(ready_.end(), std::max<size_t>(record.Event.KeyEvent.wRepeatCount, 1),
                      *typed);
      }
    }
    if (ready_.empty()) return std::nullopt;
    const TerminalInput input = ready_.front();
    ready_.pop_front();
    return input;
  }

  void show(const TerminalPicture& picture) override {
    if (buffer_ == INVALID_HANDLE_VALUE) {
      buffer_ = CreateConsoleScreenBuffer(GENERIC_READ | GENERIC_WRITE,
                                          FILE_SHARE_READ | FILE_SHARE_WRITE, nullptr,
                                          CONSOLE_TEXTMODE_BUFFER, nullptr);
    }
    if (!changes_.full_screen.exchange(true)) {
      SetConsoleActiveScreenBuffer(buffer_);
      shown_ = {};
    }
    if (picture == shown_) return;
    const TerminalPicture before = std::exchange(shown_, picture);
    const COORD size{static_cast<SHORT>(picture.size.width),
                     static_cast<SHORT>(picture.size.height)};
    if (picture.size != before.size) make_room(size);
    if (picture.wants_mouse != before.wants_mouse && changes_.raw) set_input_mode();

    std::vector<CHAR_INFO> cells;
    cells.reserve(picture.cells.size());
    for (const auto& cell : picture.cells) cells.push_back({{cell.character}, cell.colours});
    SMALL_RECT area{0, 0, static_cast<SHORT>(size.X - 1), static_cast<SHORT>(size.Y - 1)};
    WriteConsoleOutputW(buffer_, cells.data(), size, {}, &area);
    const CONSOLE_CURSOR_INFO cursor{25, picture.cursor ? TRUE : FALSE};
    SetConsoleCursorInfo(buffer_, &cursor);
    if (!picture.cursor) return;
    SetConsoleCursorPosition(
        buffer_, {static_cast<SHORT>(picture.cursor->x), static_cast<SHORT>(picture.cursor->y)});
  }

  void hide() override { changes_.leave_screen(); }

 private:
  void set_input_mode() {
    const DWORD selecting = changes_.original_mode & ENABLE_QUICK_EDIT_MODE;
    SetConsoleMode(changes_.input,
                   ENABLE_EXTENDED_FLAGS | (shown_.wants_mouse ? ENABLE_MOUSE_INPUT : selecting));
  }

  void make_room(COORD size) {
    CONSOLE_SCREEN_BUFFER_INFO info{};
    DWORD count = 0;
    GetConsoleScreenBufferInfo(buffer_, &info);
    const COORD room{std::max(size.X, info.dwSize.X), std::max(size.Y, info.dwSize.Y)};
    SetConsoleScreenBufferSize(buffer_, room);
    FillConsoleOutputCharacterW(buffer_, L' ', static_cast<DWORD>(room.X * room.Y), {}, &count);
    FillConsoleOutputAttribute(buffer_, info.wAttributes, static_cast<DWORD>(room.X * room.Y), {},
                               &count);
  }

  void keep_mouse(const MOUSE_EVENT_RECORD& event) {
    ready_.emplace_back(PointerMove{event.dwMousePosition.X, event.dwMousePosition.Y});
    const DWORD changed = event.dwButtonState ^ std::exchange(buttons_, event.dwButtonState);
    for (const Button button : {Button::left, Button::right, Button::middle}) {
      const DWORD bit = 1U << static_cast<uint8_t>(button);
      if ((changed & bit) != 0) ready_.emplace_back(ButtonChange{button, (buttons_ & bit) != 0});
    }
  }

  ConsoleChanges& changes_;
  HANDLE buffer_ = INVALID_HANDLE_VALUE;
  TerminalPicture shown_;
  std::deque<TerminalInput> ready_;
  DWORD buttons_ = 0;
};

}  // namespace

std::unique_ptr<Terminal> open_terminal() {
  for (const DWORD stream : {STD_OUTPUT_HANDLE, STD_ERROR_HANDLE, STD_INPUT_HANDLE}) {
    if (DWORD mode = 0; GetConsoleMode(GetStdHandle(stream), &mode) != FALSE) {
      return std::make_unique<Win32Terminal>();
    }
  }
  return nullptr;
}

}  // namespace dosx::platform
