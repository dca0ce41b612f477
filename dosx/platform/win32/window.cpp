#include "dosx/platform/window.h"

#include <windows.h>
// It needs the types above.
#include <mmsystem.h>

#include <deque>
#include <vector>

#include "dosx/platform/square_wave.h"
#include "dosx/platform/unicode.h"

namespace dosx::platform {
namespace {

// Loaded only now, because importing them would slow the start of every console tool.
struct Desktop {
  HMODULE user = LoadLibraryExW(L"user32.dll", nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
  HMODULE gdi = LoadLibraryExW(L"gdi32.dll", nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
  HMODULE media = LoadLibraryExW(L"winmm.dll", nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
  bool complete = true;

  void* find(HMODULE library, const char* name) {
    const FARPROC address = library != nullptr ? GetProcAddress(library, name) : nullptr;
    complete = complete && address != nullptr;
    return reinterpret_cast<void*>(address);
  }

#define IMPORT(library, name) \
  decltype(&::name) const name = reinterpret_cast<decltype(&::name)>(find(library, #name))
  IMPORT(user, AdjustWindowRect);
  IMPORT(user, CreateWindowExW);
  IMPORT(user, DefWindowProcW);
  IMPORT(user, DestroyWindow);
  IMPORT(user, DispatchMessageW);
  IMPORT(user, GetClientRect);
  IMPORT(user, GetDC);
  IMPORT(user, GetKeyState);
  IMPORT(user, GetMonitorInfoW);
  IMPORT(user, GetSystemMetrics);
  IMPORT(user, GetWindowRect);
  IMPORT(user, IsIconic);
  IMPORT(user, LoadCursorW);
  IMPORT(user, MonitorFromWindow);
  IMPORT(user, PeekMessageW);
  IMPORT(user, RegisterClassW);
  IMPORT(user, ReleaseCapture);
  IMPORT(user, ReleaseDC);
  IMPORT(user, SetCapture);
  IMPORT(user, SetCursor);
  IMPORT(user, SetForegroundWindow);
  IMPORT(user, SetProcessDPIAware);
  IMPORT(user, SetWindowLongPtrW);
  IMPORT(user, SetWindowPos);
  IMPORT(user, ShowWindow);
  IMPORT(gdi, SetDIBitsToDevice);
  IMPORT(media, waveOutClose);
  IMPORT(media, waveOutOpen);
  IMPORT(media, waveOutPrepareHeader);
  IMPORT(media, waveOutReset);
  IMPORT(media, waveOutUnprepareHeader);
  IMPORT(media, waveOutWrite);
#undef IMPORT
};

Key key_of_message(WPARAM code, LPARAM details) {
  // Windows has the prefix of these two the other way round.
  if (code == VK_PAUSE) return Key::pause;
  if (code == VK_NUMLOCK) return Key::num_lock;
  const bool extended = (HIWORD(details) & KF_EXTENDED) != 0 && code != VK_SHIFT;
  return static_cast<Key>(LOBYTE(HIWORD(details)) | (extended ? 0xE000 : 0));
}

class Win32Window final : public Window {
 public:
  ~Win32Window() override {
    if (speaker_ != nullptr) {
      sound(0);
      api_.waveOutClose(speaker_);
    }
    if (window_ != nullptr) api_.DestroyWindow(window_);
    owner() = nullptr;
  }

  bool open(const std::string& title, Size unit) {
    if (!api_.complete) return false;
    api_.SetProcessDPIAware();
    owner() = this;
    const WNDCLASSW kind{.style = CS_HREDRAW | CS_VREDRAW,
                         .lpfnWndProc = procedure,
                         .hInstance = GetModuleHandleW(nullptr),
                         .lpszClassName = L"dosx"};
    api_.RegisterClassW(&kind);
    const Size inside = initial_window_size(
        unit, {api_.GetSystemMetrics(SM_CXFULLSCREEN), api_.GetSystemMetrics(SM_CYMAXIMIZED)});
    RECT frame{0, 0, inside.width, inside.height};
    api_.AdjustWindowRect(&frame, WS_OVERLAPPEDWINDOW, FALSE);
    window_ = api_.CreateWindowExW(
        0, kind.lpszClassName, reinterpret_cast<const wchar_t*>(utf8_to_utf16(title).c_str()),
        WS_OVERLAPPEDWINDOW | WS_VISIBLE, CW_USEDEFAULT, CW_USEDEFAULT, frame.right - frame.left,
        frame.bottom - frame.top, nullptr, nullptr, kind.hInstance, nullptr);
    return window_ != nullptr;
  }

  std::optional<WindowEvent> next_event() override {
    for (MSG message;
         events_.empty() && api_.PeekMessageW(&message, nullptr, 0, 0, PM_REMOVE) != FALSE;) {
      api_.DispatchMessageW(&message);
    }
    if (events_.empty()) return std::nullopt;
    const WindowEvent event = events_.front();
    events_.pop_front();
    return event;
  }

  LockKeys lock_keys() override {
    return {(api_.GetKeyState(VK_CAPITAL) & 1) != 0, (api_.GetKeyState(VK_NUMLOCK) & 1) != 0};
  }

  Size size() override {
    RECT inside{};
    api_.GetClientRect(window_, &inside);
    return {inside.right, inside.bottom};
  }

  void present(std::span<const uint32_t> pixels, int width, int first_row) override {
    const int height = static_cast<int>(pixels.size()) / width;
    const BITMAPINFO format{{sizeof(BITMAPINFOHEADER), width, -height, 1, 32, BI_RGB}};
    HDC context = api_.GetDC(window_);
    api_.SetDIBitsToDevice(context, 0, first_row, static_cast<DWORD>(width),
                           static_cast<DWORD>(height), 0, 0, 0, static_cast<UINT>(height),
                           pixels.data(), &format, DIB_RGB_COLORS);
    api_.ReleaseDC(window_, context);
  }

  void bring_to_front() override {
    if (api_.IsIconic(window_) != FALSE) api_.ShowWindow(window_, SW_RESTORE);
    api_.SetForegroundWindow(window_);
  }

  void toggle_full_screen() override {
    RECT place{};
    if (windowed_place_) {
      place = *windowed_place_;
      windowed_place_.reset();
    } else {
      MONITORINFO monitor{sizeof(MONITORINFO)};
      api_.GetMonitorInfoW(api_.MonitorFromWindow(window_, MONITOR_DEFAULTTONEAREST), &monitor);
      api_.GetWindowRect(window_, &windowed_place_.emplace());
      place = monitor.rcMonitor;
    }
    api_.SetWindowLongPtrW(window_, GWL_STYLE,
                           WS_VISIBLE | (windowed_place_ ? WS_POPUP : WS_OVERLAPPEDWINDOW));
    api_.SetWindowPos(window_, HWND_TOP, place.left, place.top, place.right - place.left,
                      place.bottom - place.top, SWP_FRAMECHANGED);
  }

  void show_pointer(bool shown) override { shows_pointer_ = shown; }

  // One second holds a whole number of periods, so the buffer can loop.
  void sound(uint32_t hertz) override {
    constexpr DWORD rate = SquareWave::sample_rate;
    const WAVEFORMATEX format{WAVE_FORMAT_PCM, 1, rate, rate * 2, 2, 16};
    if (speaker_ == nullptr && api_.waveOutOpen(&speaker_, WAVE_MAPPER, &format, 0, 0,
                                                CALLBACK_NULL) != MMSYSERR_NOERROR) {
      return;
    }
    api_.waveOutReset(speaker_);
    api_.waveOutUnprepareHeader(speaker_, &loop_, sizeof(loop_));
    if (hertz == 0) return;
    samples_.resize(rate);
    SquareWave().fill(samples_, hertz);
    loop_ = {.lpData = reinterpret_cast<char*>(samples_.data()),
             .dwBufferLength = rate * 2,
             .dwFlags = WHDR_BEGINLOOP | WHDR_ENDLOOP,
             .dwLoops = MAXDWORD};
    api_.waveOutPrepareHeader(speaker_, &loop_, sizeof(loop_));
    api_.waveOutWrite(speaker_, &loop_, sizeof(loop_));
  }

 private:
  // The procedure cannot ask USER for its window's data before it has found the imports.
  static Win32Window*& owner() {
    // NOLINTNEXTLINE(*-avoid-non-const-global-variables)
    static thread_local Win32Window* window = nullptr;
    return window;
  }

  static LRESULT CALLBACK procedure(HWND window, UINT message, WPARAM first, LPARAM second) {
    Win32Window& self = *owner();
    return self.handle(message, first, second)
               ? 0
               : self.api_.DefWindowProcW(window, message, first, second);
  }

  bool handle(UINT message, WPARAM first, LPARAM second) {
    switch (message) {
      case WM_KEYDOWN:
      case WM_SYSKEYDOWN:
        return add(KeyChange{key_of_message(first, second), true,
                             static_cast<char>(first >= 'A' && first <= 'Z' ? first : 0)});
      case WM_KEYUP:
      case WM_SYSKEYUP:
        // Its press goes to the system.
        if (first == VK_SNAPSHOT) add(KeyChange{key_of_message(first, second), true});
        return add(KeyChange{key_of_message(first, second), false});
      case WM_MOUSEMOVE: return add_move(second);
      case WM_LBUTTONDOWN:
      case WM_LBUTTONUP: return add_button(Button::left, message == WM_LBUTTONDOWN, first, second);
      case WM_RBUTTONDOWN:
      case WM_RBUTTONUP: return add_button(Button::right, message == WM_RBUTTONDOWN, first, second);
      case WM_MBUTTONDOWN:
      case WM_MBUTTONUP:
        return add_button(Button::middle, message == WM_MBUTTONDOWN, first, second);
      case WM_SETFOCUS:
      case WM_KILLFOCUS: return add(FocusChange{message == WM_SETFOCUS});
      case WM_CLOSE: return add(CloseRequest{});
      case WM_PAINT: add(Exposure{}); return false;
      case WM_SETCURSOR:
        if (LOWORD(second) != HTCLIENT) return false;
        api_.SetCursor(shows_pointer_ ? api_.LoadCursorW(nullptr, IDC_ARROW) : nullptr);
        return true;
      default: return false;
    }
  }

  bool add(const WindowEvent& event) {
    events_.push_back(event);
    return true;
  }

  bool add_move(LPARAM place) {
    return add(
        PointerMove{static_cast<int16_t>(LOWORD(place)), static_cast<int16_t>(HIWORD(place))});
  }

  // A drag that leaves the window must still be seen to end.
  bool add_button(Button button, bool down, WPARAM held, LPARAM place) {
    if (down) api_.SetCapture(window_);
    if ((held & (MK_LBUTTON | MK_RBUTTON | MK_MBUTTON)) == 0) api_.ReleaseCapture();
    add_move(place);
    return add(ButtonChange{button, down});
  }

  Desktop api_;
  HWND window_ = nullptr;
  std::deque<WindowEvent> events_;
  std::optional<RECT> windowed_place_;
  bool shows_pointer_ = true;
  HWAVEOUT speaker_ = nullptr;
  WAVEHDR loop_{};
  std::vector<int16_t> samples_;
};

}  // namespace

Result<std::unique_ptr<Window>, std::string> open_window(const std::string& title, Size unit) {
  auto window = std::make_unique<Win32Window>();
  if (!window->open(title, unit)) return std::string("there is no desktop");
  return std::unique_ptr<Window>(std::move(window));
}

}  // namespace dosx::platform
