#include "dosx/platform/window.h"

#include <SDL2/SDL.h>
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <atomic>

#include "dosx/platform/square_wave.h"

namespace dosx::platform {
namespace {

// SDL is loaded only now, because it brings dozens of libraries that a console tool never needs.
// It stays loaded, since some of those leave threads behind.
struct Sdl {
  void* library = dlopen("libSDL2-2.0.so.0", RTLD_LAZY | RTLD_LOCAL);
  bool complete = library != nullptr;

  void* find(const char* name) {
    void* const address = complete ? dlsym(library, name) : nullptr;
    complete = address != nullptr;
    return address;
  }

#define IMPORT(name) \
  decltype(&SDL_##name) const name = reinterpret_cast<decltype(&SDL_##name)>(find("SDL_" #name))
  IMPORT(ConvertPixels);
  IMPORT(CreateWindow);
  IMPORT(DestroyWindow);
  IMPORT(GetCurrentVideoDriver);
  IMPORT(GetDisplayUsableBounds);
  IMPORT(GetError);
  IMPORT(GetModState);
  IMPORT(GetWindowFlags);
  IMPORT(GetWindowSize);
  IMPORT(GetWindowSurface);
  IMPORT(InitSubSystem);
  IMPORT(OpenAudioDevice);
  IMPORT(PauseAudioDevice);
  IMPORT(PollEvent);
  IMPORT(Quit);
  IMPORT(RaiseWindow);
  IMPORT(RestoreWindow);
  IMPORT(SetHint);
  IMPORT(SetWindowFullscreen);
  IMPORT(SetWindowGrab);
  IMPORT(ShowCursor);
  IMPORT(StopTextInput);
  IMPORT(UpdateWindowSurfaceRects);
#undef IMPORT
};

// SDL's scan codes are the usage numbers of USB.
std::optional<Key> key_of_usage(SDL_Scancode usage) {
  static constexpr auto codes = std::to_array<uint16_t>({
      0x1E, 0x30, 0x2E, 0x20, 0x12, 0x21, 0x22, 0x23, 0x17, 0x24, 0x25, 0x26, 0x32,  // A to M
      0x31, 0x18, 0x19, 0x10, 0x13, 0x1F, 0x14, 0x16, 0x2F, 0x11, 0x2D, 0x15, 0x2C,  // N to Z
      0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x0B,                    // 1 to 0
      0x1C, 0x01, 0x0E, 0x0F, 0x39,  // Enter to Space
      0x0C, 0x0D, 0x1A, 0x1B, 0x2B, 0x2B, 0x27, 0x28, 0x29, 0x33, 0x34, 0x35, 0x3A,  // - to Caps
      0x3B, 0x3C, 0x3D, 0x3E, 0x3F, 0x40, 0x41, 0x42, 0x43, 0x44, 0x57,
      0x58,                                                                    // F1 to F12
      0xE037, 0x46, 0xE145, 0xE052, 0xE047, 0xE049, 0xE053, 0xE04F, 0xE051,    // To Page Down
      0xE04D, 0xE04B, 0xE050, 0xE048, 0x45, 0xE035, 0x37, 0x4A, 0x4E, 0xE01C,  // To keypad
                                                                               // Enter
      0x4F, 0x50, 0x51, 0x4B, 0x4C, 0x4D, 0x47, 0x48, 0x49, 0x52, 0x53,
      0x56,  // To the 102nd
  });
  static_assert(codes.size() == SDL_SCANCODE_NONUSBACKSLASH - SDL_SCANCODE_A + 1);
  if (const size_t index = size_t{usage} - SDL_SCANCODE_A; index < codes.size())
    return Key{codes[index]};
  switch (usage) {
    case SDL_SCANCODE_LCTRL: return Key::left_control;
    case SDL_SCANCODE_LSHIFT: return Key::left_shift;
    case SDL_SCANCODE_LALT: return Key::left_alt;
    case SDL_SCANCODE_RCTRL: return Key::right_control;
    case SDL_SCANCODE_RSHIFT: return Key::right_shift;
    case SDL_SCANCODE_RALT: return Key::right_alt;
    case SDL_SCANCODE_SYSREQ: return Key::system_request;
    default: return std::nullopt;
  }
}

std::optional<WindowEvent> translate_window_event(const SDL_WindowEvent& event) {
  switch (event.event) {
    case SDL_WINDOWEVENT_CLOSE: return CloseRequest{};
    case SDL_WINDOWEVENT_EXPOSED:
    case SDL_WINDOWEVENT_SIZE_CHANGED: return Exposure{};
    case SDL_WINDOWEVENT_FOCUS_GAINED: return FocusChange{true};
    case SDL_WINDOWEVENT_FOCUS_LOST: return FocusChange{false};
    default: return std::nullopt;
  }
}

std::optional<WindowEvent> translate_event(const SDL_Event& event) {
  constexpr std::array buttons{Button::left, Button::middle, Button::right};
  switch (event.type) {
    case SDL_KEYDOWN:
    case SDL_KEYUP:
      if (const auto key = key_of_usage(event.key.keysym.scancode)) {
        const SDL_Keycode code = event.key.keysym.sym;
        const bool is_letter = code >= SDLK_a && code <= SDLK_z;
        return KeyChange{*key, event.type == SDL_KEYDOWN,
                         static_cast<char>(is_letter ? code - SDLK_a + 'A' : 0)};
      }
      break;
    case SDL_MOUSEMOTION: return PointerMove{event.motion.x, event.motion.y};
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
      if (const size_t index = event.button.button - size_t{SDL_BUTTON_LEFT};
          index < buttons.size()) {
        return ButtonChange{buttons[index], event.type == SDL_MOUSEBUTTONDOWN};
      }
      break;
    case SDL_WINDOWEVENT: return translate_window_event(event.window);
    default: break;
  }
  return std::nullopt;
}

class SdlWindow final : public Window {
 public:
  SdlWindow(const Sdl& sdl, SDL_Window* window) : sdl_(sdl), window_(window) {}
  ~SdlWindow() override {
    sdl_.DestroyWindow(window_);
    sdl_.Quit();
  }

  std::optional<WindowEvent> next_event() override {
    for (SDL_Event event; sdl_.PollEvent(&event) != 0;) {
      if (const auto translated = translate_event(event)) return translated;
    }
    return std::nullopt;
  }

  LockKeys lock_keys() override {
    const SDL_Keymod state = sdl_.GetModState();
    return {(state & KMOD_CAPS) != 0, (state & KMOD_NUM) != 0};
  }

  Size size() override {
    Size inside;
    sdl_.GetWindowSize(window_, &inside.width, &inside.height);
    return inside;
  }

  void present(std::span<const uint32_t> pixels, int width, int first_row) override {
    SDL_Surface* const surface = sdl_.GetWindowSurface(window_);
    if (surface == nullptr) return;
    const SDL_Rect area{0, first_row, std::min(width, surface->w),
                        std::min(static_cast<int>(pixels.size()) / width, surface->h - first_row)};
    if (area.h <= 0) return;
    sdl_.ConvertPixels(
        area.w, area.h, SDL_PIXELFORMAT_RGB888, pixels.data(), width * 4, surface->format->format,
        static_cast<uint8_t*>(surface->pixels) + first_row * surface->pitch, surface->pitch);
    sdl_.UpdateWindowSurfaceRects(window_, &area, 1);
  }

  void bring_to_front() override {
    if ((sdl_.GetWindowFlags(window_) & SDL_WINDOW_MINIMIZED) != 0) sdl_.RestoreWindow(window_);
    sdl_.RaiseWindow(window_);
  }

  void toggle_full_screen() override {
    full_screen_ = !full_screen_;
    sdl_.SetWindowFullscreen(window_, full_screen_ ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
    // Alt+Tab and the like then go to the guest.
    sdl_.SetWindowGrab(window_, full_screen_ ? SDL_TRUE : SDL_FALSE);
  }

  void show_pointer(bool shown) override { sdl_.ShowCursor(shown ? SDL_ENABLE : SDL_DISABLE); }

  void sound(uint32_t hertz) override {
    hertz_ = hertz;
    if (!audio_) audio_ = open_audio();
    if (*audio_ != 0) sdl_.PauseAudioDevice(*audio_, hertz == 0 ? 1 : 0);
  }

 private:
  SDL_AudioDeviceID open_audio() {
    const auto supply = [](void* owner, Uint8* bytes, int size) {
      auto& self = *static_cast<SdlWindow*>(owner);
      self.wave_.fill({reinterpret_cast<int16_t*>(bytes), static_cast<size_t>(size / 2)},
                      self.hertz_);
    };
    const SDL_AudioSpec wanted{.freq = SquareWave::sample_rate,
                               .format = AUDIO_S16SYS,
                               .channels = 1,
                               .samples = 256,
                               .callback = supply,
                               .userdata = this};
    if (sdl_.InitSubSystem(SDL_INIT_AUDIO) != 0) return 0;
    return sdl_.OpenAudioDevice(nullptr, 0, &wanted, nullptr, 0);
  }

  Sdl sdl_;
  SDL_Window* window_;
  bool full_screen_ = false;
  std::optional<SDL_AudioDeviceID> audio_;  // 0 if the host has no sound.
  std::atomic<uint32_t> hertz_ = 0;
  SquareWave wave_;
};

}  // namespace

Result<std::unique_ptr<Window>, std::string> open_window(const std::string& title, Size unit) {
  constexpr std::array settings{"DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"};
  if (std::ranges::none_of(settings, [](const char* name) { return getenv(name) != nullptr; })) {
    return std::string("there is no display");
  }
  const Sdl sdl;
  if (!sdl.complete) return std::string("SDL2 (libSDL2-2.0.so.0) is not installed");
  sdl.SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
  sdl.SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
  sdl.SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
  sdl.SetHint(SDL_HINT_GRAB_KEYBOARD, "1");
  sdl.SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
  if (sdl.InitSubSystem(SDL_INIT_VIDEO) != 0) return std::string(sdl.GetError());

  const std::string_view driver = sdl.GetCurrentVideoDriver();
  if (driver == "offscreen" && getenv("SDL_VIDEODRIVER") == nullptr) {
    sdl.Quit();
    return std::string("the display does not answer");
  }
  // X takes the pixels as they are, and loading OpenGL for that is slow.
  if (driver == "x11") sdl.SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
  SDL_Rect desktop{};
  sdl.GetDisplayUsableBounds(0, &desktop);
  const Size size = initial_window_size(unit, {desktop.w, desktop.h});
  SDL_Window* const window =
      sdl.CreateWindow(title.c_str(), SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, size.width,
                       size.height, SDL_WINDOW_RESIZABLE);
  if (window == nullptr) return std::string(sdl.GetError());
  // An input method would take keys for itself.
  sdl.StopTextInput();
  return std::unique_ptr<Window>(std::make_unique<SdlWindow>(sdl, window));
}

}  // namespace dosx::platform
