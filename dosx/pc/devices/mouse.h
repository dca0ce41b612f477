#pragma once

#include <deque>

#include "dosx/pc/machine.h"
#include "dosx/platform/key.h"

namespace dosx::pc {

using platform::Button;

struct Point {
  int x = 0;
  int y = 0;
  bool operator==(const Point&) const = default;
};

// What one interrupt of the mouse tells.
struct MouseReport {
  Point motion;    // Rightward and downward.
  Point position;  // On the frame, after the motion.
  uint8_t buttons = 0;
};

// A mouse that is told where the user points, and makes the guest's pointer go there.
//
// A PS/2 mouse reports only motion, which the guest may accelerate, and it never learns where the
// pointer is. So it moves in steps too small to be accelerated, and whenever the guest may have
// moved the pointer by itself it first drives it into a corner, where its place is known.
class Mouse final : public Peripheral {
 public:
  static constexpr uint8_t irq = 12;
  enum class Reporting : uint8_t { off, motion, position };

  // `frame_size` gives the width and height of the picture.
  Mouse(Machine& machine, std::function<Point()> frame_size);

  void move_to(Point position);
  void set_button(Button button, bool down);
  // The guest may have moved its pointer.
  void lose_track() { on_track_ = false; }
  bool is_finding_its_place() const { return off_course_; }
  Point frame_size() const { return frame_size_(); }
  bool is_settled() const { return goals_.empty() && !report_; }

  Reporting reporting() const { return reporting_; }
  void set_reporting(Reporting reporting);
  std::optional<MouseReport> take_report();

  platform::Duration advance(platform::Duration now) override;

 private:
  struct Goal {
    Point position;
    uint8_t buttons;
  };

  void aim(bool replaces_motion);
  bool is_one_step_short() const;
  MouseReport next_report();
  void change_buttons(uint8_t buttons);
  Point step_towards(Point goal) const;
  MouseReport seek_corner(Point goal);

  Machine& machine_;
  std::function<Point()> frame_size_;
  Reporting reporting_ = Reporting::off;
  Goal user_{};
  Goal guest_{};
  Point origin_;
  std::deque<Goal> goals_;
  std::optional<MouseReport> report_;
  bool on_track_ = false;
  bool off_course_ = false;
  uint32_t dragged_ = 0;
  int corner_pushes_ = 0;
};

}  // namespace dosx::pc
