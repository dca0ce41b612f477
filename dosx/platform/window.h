#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "dosx/platform/input.h"
#include "dosx/platform/result.h"

namespace dosx::platform {

// The window gained or lost the keyboard.
struct FocusChange {
  bool focused;
};
struct CloseRequest {};
// Everything must be presented again.
struct Exposure {};

using WindowEvent =
    std::variant<KeyChange, PointerMove, ButtonChange, FocusChange, CloseRequest, Exposure>;

struct LockKeys {
  bool caps = false;
  bool num = false;
};

// A resizable window that shows pixels as they are given, and sounds a tone.
class Window {
 public:
  virtual ~Window() = default;
  virtual std::optional<WindowEvent> next_event() = 0;
  virtual LockKeys lock_keys() = 0;
  // In pixels, inside the frame.
  virtual Size size() = 0;
  // `pixels` are whole rows of 00RRGGBBh, `width` long, from `first_row` down.
  virtual void present(std::span<const uint32_t> pixels, int width, int first_row) = 0;
  // Restores it if it is minimised, and puts it before the others.
  virtual void bring_to_front() = 0;
  virtual void toggle_full_screen() = 0;
  virtual void show_pointer(bool shown) = 0;
  // A square wave, or silence for 0.
  virtual void sound(uint32_t hertz) = 0;
};

// The window is the largest multiple of `unit` that suits the desktop. The error is a sentence.
Result<std::unique_ptr<Window>, std::string> open_window(const std::string& title, Size unit);

inline Size initial_window_size(Size unit, Size desktop) {
  const int scale =
      std::max(1, std::min(desktop.width / unit.width, (desktop.height - 80) / unit.height));
  return {unit.width * scale, unit.height * scale};
}

}  // namespace dosx::platform
