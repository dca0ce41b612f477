#pragma once

#include "dosx/pc/bios/mouse_bios.h"
#include "dosx/pc/video/screen.h"

namespace dosx::pc {

// INT 33h. Its pointer is always where the user points, and is laid over the picture without
// touching video memory.
class MouseDriver {
 public:
  MouseDriver(Screen& screen, MouseBios& bios);

  bool is_visible() const { return state_.hidings == 0; }
  void draw_pointer(Frame& frame) const;

 private:
  struct Click {
    uint16_t count = 0;
    Point position;
  };
  struct Range {
    int least = 0;
    int most = 0;
  };
  struct Shape {
    std::array<uint16_t, 16> keep;
    std::array<uint16_t, 16> invert;
  };
  // Guests hand this back through function 17h, so no value of it may do harm.
  struct State {
    uint16_t hidings = 1;
    Point position;
    uint8_t buttons = 0;
    std::array<Click, 3> presses{};
    std::array<Click, 3> releases{};
    uint16_t mickeys_across = 0;
    uint16_t mickeys_down = 0;
    Range across;
    Range down;
    uint16_t events = 0;
    RealPtr handler;
    int16_t hot_x = 0;
    int16_t hot_y = 0;
    Shape shape{};
    std::array<uint16_t, 3> sensitivity{50, 50, 50};
    uint16_t page = 0;
  };

  void serve(Call& call);
  void reset(Call& call);
  void report_click(Call& call, std::array<Click, 3>& clicks);
  void report_position(Call& call, cpu::Reg16 buttons, Point position) const;
  void set_range(Call& call, Range& range);
  void set_handler(Call& call);
  void place(Point position);
  void receive(const MouseReport& report);
  void enter_handler();
  Point virtual_size() const;
  Point extent() const;

  Screen& screen_;
  MouseBios& bios_;
  State state_;
  RealPtr handler_call_;
  uint16_t pending_events_ = 0;
  bool is_enabled_ = true;
};

}  // namespace dosx::pc
