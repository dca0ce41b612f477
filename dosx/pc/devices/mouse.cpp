#include "dosx/pc/devices/mouse.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "dosx/pc/bits.h"

namespace dosx::pc {

Mouse::Mouse(Machine& machine, std::function<Point()> frame_size)
    : machine_(machine), frame_size_(std::move(frame_size)) {
  machine.attach(*this);
}

void Mouse::move_to(Point position) {
  const Point size = frame_size_();
  user_.position = {std::clamp(position.x, 0, size.x - 1), std::clamp(position.y, 0, size.y - 1)};
  aim(true);
}

void Mouse::set_button(Button button, bool down) {
  user_.buttons = with(user_.buttons, low_byte(1U << static_cast<uint8_t>(button)), down);
  aim(false);
}

void Mouse::aim(bool replaces_motion) {
  constexpr size_t most_goals = 256;
  if (reporting_ == Reporting::off) return;
  const uint8_t earlier = goals_.size() > 1 ? goals_[goals_.size() - 2].buttons : guest_.buttons;
  const bool hovers = !goals_.empty() && goals_.back().buttons == 0 && earlier == 0;
  if ((replaces_motion && hovers) || goals_.size() >= most_goals) goals_.pop_back();
  goals_.push_back(user_);
}

void Mouse::set_reporting(Reporting reporting) {
  reporting_ = reporting;
  goals_.clear();
  report_.reset();
  guest_.buttons = 0;
  off_course_ = false;
  lose_track();
}

std::optional<MouseReport> Mouse::take_report() { return std::exchange(report_, std::nullopt); }

platform::Duration Mouse::advance(platform::Duration now) {
  if (!goals_.empty() && !machine_.interrupts.is_busy(irq)) {
    report_ = next_report();
    machine_.interrupts.raise(irq);
    if (!goals_.empty() && !is_one_step_short()) return now;
  }
  return platform::Duration::max();
}

// Windows does not redraw its pointer for a packet that interrupts the handling of the one before,
// so the last step is left to come at leisure.
bool Mouse::is_one_step_short() const {
  const Point goal = goals_.front().position;
  return std::max(std::abs(goal.x - guest_.position.x), std::abs(goal.y - guest_.position.y)) == 1;
}

MouseReport Mouse::next_report() {
  const Goal goal = goals_.front();
  Point motion{goal.position.x - guest_.position.x, goal.position.y - guest_.position.y};
  if (reporting_ == Reporting::motion) {
    if (!on_track_ && guest_.buttons == 0) return seek_corner(goal.position);
    motion = step_towards(goal.position);
  }
  guest_.position = {guest_.position.x + motion.x, guest_.position.y + motion.y};
  if (guest_.position == goal.position) {
    off_course_ = false;
    origin_ = goal.position;
  }
  if (guest_.buttons != 0 && motion != Point{}) ++dragged_;
  if (motion == Point{}) change_buttons(goal.buttons);
  if (guest_.position == goal.position && guest_.buttons == goal.buttons) goals_.pop_front();
  return {motion, guest_.position, guest_.buttons};
}

// Programs confine the pointer during a drag, which may have held it back.
void Mouse::change_buttons(uint8_t buttons) {
  constexpr uint32_t click_slack = 4;
  if (buttons == 0 && std::exchange(dragged_, 0) > click_slack) lose_track();
  guest_.buttons = buttons;
}

// One pixel along the line from where the last goal was reached, so that a drag draws straight.
Point Mouse::step_towards(Point goal) const {
  const Point left{goal.x - guest_.position.x, goal.y - guest_.position.y};
  const Point whole{goal.x - origin_.x, goal.y - origin_.y};
  Point step{std::clamp(left.x, -1, 1), std::clamp(left.y, -1, 1)};
  const auto stray = [&](Point by) {
    return std::abs((left.x - by.x) * whole.y - (left.y - by.y) * whole.x);
  };
  const Point straight = std::abs(left.x) > std::abs(left.y) ? Point{step.x, 0} : Point{0, step.y};
  return stray(straight) < stray(step) ? straight : step;
}

MouseReport Mouse::seek_corner(Point goal) {
  constexpr int push = 127;
  const Point size = frame_size_();
  off_course_ = true;
  if (corner_pushes_ == 0) {
    guest_.position = {goal.x < size.x / 2 ? 0 : size.x - 1, goal.y < size.y / 2 ? 0 : size.y - 1};
    corner_pushes_ = std::max(size.x, size.y) / push + 1;
  }
  on_track_ = --corner_pushes_ == 0;
  const Point corner = origin_ = guest_.position;
  return {{corner.x == 0 ? -push : push, corner.y == 0 ? -push : push}, corner, 0};
}

}  // namespace dosx::pc
